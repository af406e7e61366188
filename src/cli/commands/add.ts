import type { Podcast } from '../../config/config.js';
import { ConfigEditor } from '../../config/editor.js';
import { feedKey } from '../../config/same-feed.js';
import { escapeVariables, readVariable, variablesIn } from '../../config/scalars.js';
import { feedsOnPage } from '../../directory/web-site.js';
import { displayUrl } from '../../failure/explain.js';
import { refuse } from '../../failure/failure.js';
import { fold } from '../../library/names.js';
import { Hosts } from '../../net/hosts.js';
import { makePlan } from '../../operations.js';
import type { Plan } from '../../plan/plan.js';
import { hideSecrets, oneLine } from '../../text/safe.js';
import { summaryOf } from '../../ui/outline.js';
import { addressFor } from '../address.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { namesOffline } from '../names.js';
import { creationNote } from '../places.js';

/** A config with the address added but not saved, and the plan for it. */
interface Trial {
  editor: ConfigEditor;
  podcast: Podcast;
  plan: Plan;
}

function openConfig({ driver, environment, flags }: Context): Promise<ConfigEditor> {
  return driver.run(ConfigEditor.open(environment, flags.config, { create: true }));
}

async function tryAddress({ driver, flags }: Context, editor: ConfigEditor, url: string): Promise<Trial> {
  const before = editor.config.podcasts;
  const repeated = refuse(`That feed is in ${editor.name} already`, 'Edit its entry to change its settings.');
  if (before.some(({ written }) => written === url)) throw repeated;
  editor.add([{ url, name: flags.name && escapeVariables(flags.name), latest: flags.latest, private: flags.private }]);
  const podcast = editor.config.podcasts.at(-1);
  if (!podcast || before.some((old) => feedKey(old.feed) === feedKey(podcast.feed))) throw repeated;
  // The feed is checked though `defaults` would pause it.
  const config = { ...editor.config, podcasts: [...before, { ...podcast, paused: false }] };
  return { editor, podcast, plan: await makePlan(driver, config, { podcasts: [podcast.source] }) };
}

/** The one feed that the address advertises, if it is a web page. */
async function advertisedFeed({ driver }: Context, { editor, podcast }: Trial): Promise<string | undefined> {
  // What a variable keeps out of the config must not get into it by way of the page.
  if (!('url' in podcast.feed) || variablesIn(podcast.written).length > 0) return undefined;
  const client = { podcast, network: editor.config.network, hosts: new Hosts(0) };
  const feeds = await driver.run(feedsOnPage(client, podcast.feed.url));
  if (feeds.length <= 1) return feeds[0]?.url;
  const lines = feeds.map(({ url, title = '' }) =>
    hideSecrets(`  ${podcast.private ? displayUrl(url, podcast) : url}  ${title}`.trimEnd(), podcast.secrets),
  );
  throw refuse(
    `That web page advertises ${feeds.length} feeds:\n${lines.join('\n')}`,
    'Run `seance add` with the one that you want.',
  );
}

async function findFeed(context: Context, typed: string): Promise<Trial> {
  const editor = await openConfig(context);
  const trial = await tryAddress(context, editor, await addressFor(context, typed, editor.config.file));
  const advertised = trial.plan.podcasts[0]?.error && (await advertisedFeed(context, trial));
  return advertised ? tryAddress(context, await openConfig(context), escapeVariables(advertised)) : trial;
}

/** The plan's error is worded for a feed that is in the config. */
function whyUnread(error: string, { private: isPrivate, written }: Podcast, typed: string): string {
  const cause = error.replace(/ (If the feed is gone for good|Going on from the cached copy).*$/, '');
  const wasGuessed = isPrivate && written === `https://${typed}`;
  return wasGuessed ? `${cause} If its host has no https, start the address with http://.` : cause;
}

/** One feed often has several addresses, and under two of them it is fetched twice. */
async function namesakeWarnings(context: Context, { editor, podcast }: Trial): Promise<string[]> {
  const named = await namesOffline(context, editor.config);
  const name = named.at(-1)?.name ?? '';
  if (!named.slice(0, -1).some((other) => fold(other.name) === fold(name))) return [];
  return [
    `${editor.name} has a podcast called "${name}" already, under another address. If this is the same one, run \`seance remove ${podcast.source}\`.`,
  ];
}

export default async function add(context: Context, words: string[]): Promise<ExitStatus> {
  const typed = words.join(' ').trim();
  if (words.length > 1 && typed.includes('://'))
    throw refuse('`add` takes one address', 'Add them one by one, or as an OPML file with `seance import`.');
  if (/^[^?]*\.opml$/i.test(typed))
    throw refuse('`add` takes one feed, and that is a list of them', 'Give the file to `seance import`.');
  const unset = variablesIn(typed).find((name) => !readVariable(context.environment, name));
  if (unset) throw refuse(`The environment variable ${unset} is not set`, 'Set it, so that the feed can be checked.');

  const trial = await context.watching(() => findFeed(context, typed));
  const { editor, podcast, plan } = trial;
  const { title = '', error, warnings = [] } = plan.podcasts[0] ?? {};
  if (error) throw refuse('The feed could not be read, so it was not added', whyUnread(error, podcast, typed));
  await context.driver.run(editor.save());
  for (const warning of [...warnings, ...(await namesakeWarnings(context, trial))]) context.warn(warning);
  const isFound = 'url' in podcast.feed && !podcast.private && podcast.written !== typed;
  const next = plan.summary.steps > 0 && !podcast.paused ? ' `seance sync` carries it out.' : '';
  context.print(creationNote(editor));
  if (isFound) context.print(`The feed is ${podcast.written}\n`);
  context.print(`Added "${oneLine(title)}" to ${editor.name}.\n`);
  await context.printWrapped(`${summaryOf(plan)}${next}\n`);
  return EXIT.ok;
}
