import { ConfigEditor } from '../../config/editor.js';
import { ambiguous, choose } from '../../survey/choose.js';
import { oneLine } from '../../text/safe.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { namesOffline } from '../names.js';

export default async function remove(context: Context, words: string[]): Promise<ExitStatus> {
  const word = words.join(' ');
  const { driver, environment, flags } = context;
  const editor = await driver.run(ConfigEditor.open(environment, flags.config, { create: false }));
  const matches = choose(word, await namesOffline(context, editor.config));
  const [match] = matches;
  if (!match || matches.length > 1) throw ambiguous(word, matches);
  editor.remove(editor.config.podcasts.indexOf(match.podcast));
  await driver.run(editor.save());
  context.print(`Removed "${oneLine(match.name)}" from ${editor.name}. Its files stay in the library.\n`);
  return EXIT.ok;
}
