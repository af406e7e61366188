import type { NewEntry } from '../../config/edit.js';
import { ConfigEditor } from '../../config/editor.js';
import { NewNames } from '../../config/new-names.js';
import { feedKey } from '../../config/same-feed.js';
import { escapeVariables } from '../../config/scalars.js';
import { parseOpml } from '../../feed/opml.js';
import { LIMITS } from '../../limits.js';
import { count } from '../../text/quantity.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { namesOffline } from '../names.js';
import { creationNote } from '../places.js';

export default async function importOpml(context: Context, [file = '-']: string[]): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const { bytes, name } = await context.readInput(file, LIMITS.opmlBytes);
  const { subscriptions, unusable, warnings } = parseOpml(bytes, name);
  const editor = await driver.run(ConfigEditor.open(environment, flags.config, { create: true }));
  const feeds = new Set(editor.config.podcasts.map(({ feed }) => feedKey(feed)));
  const names = new NewNames((await namesOffline(context, editor.config)).map((known) => known.name));

  const entries: NewEntry[] = [];
  for (const { url, title = '' } of subscriptions) {
    if (feeds.has(feedKey({ url }))) continue;
    feeds.add(feedKey({ url }));
    entries.push({ url: escapeVariables(url), name: names.take(title) });
  }
  if (entries.length > 0) editor.add(entries);
  await driver.run(editor.save());
  for (const title of unusable) context.warn(`Skipped "${title}", which has no http(s) feed URL.`);
  for (const warning of warnings) context.warn(warning);
  process.stderr.write(creationNote(editor));
  const repeats = subscriptions.length - entries.length;
  context.print(
    `Added ${count(entries.length, 'podcast')} to ${editor.name}${repeats > 0 ? `, and skipped ${count(repeats, 'duplicate')}` : ''}.\n`,
  );
  return EXIT.ok;
}
