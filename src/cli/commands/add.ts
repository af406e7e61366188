import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { ConfigEditor } from '../../config/editor.js';
import { feedKey } from '../../config/same-feed.js';
import { escapeVariables, variablesIn } from '../../config/scalars.js';
import { refuse } from '../../failure/failure.js';
import { subscriptionUrl } from '../../feed/opml.js';
import { makePlan } from '../../operations.js';
import { oneLine } from '../../text/safe.js';
import { summaryOf } from '../../ui/outline.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';

/** The address as the config should have it. A path is typed from the working folder, and read from the config's. */
function addressFor(typed: string, configFile: string): string {
  if (typed.includes('${') || /^(https?|file):/i.test(typed) || isAbsolute(typed)) return typed;
  if (/^[a-z][\w+.-]+:/i.test(typed)) return subscriptionUrl(typed) ?? typed;
  const path = relative(dirname(configFile), resolve(typed));
  return path.startsWith('.') ? path : `./${path}`;
}

export default async function add(context: Context, [typed = '']: string[]): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const unset = variablesIn(typed).find((name) => environment.variables[name] === undefined);
  if (unset) throw refuse(`The environment variable ${unset} is not set`, 'Set it, so that the feed can be checked.');
  const editor = await driver.run(ConfigEditor.open(environment, flags.config, { create: true }));
  const before = editor.config.podcasts;
  const url = addressFor(typed.trim(), editor.config.file);
  const repeated = refuse(`That feed is in ${editor.name} already`, 'Edit its entry to change its settings.');
  if (before.some(({ written }) => written === url)) throw repeated;
  editor.add([{ url, name: flags.name && escapeVariables(flags.name), latest: flags.latest }]);
  const added = editor.config.podcasts.slice(-1);
  if (before.some((old) => added.some(({ feed }) => feedKey(feed) === feedKey(old.feed)))) throw repeated;

  const plan = await context.watching(() =>
    makePlan(driver, editor.config, { podcasts: added.map(({ source }) => source) }),
  );
  const { title = '', error, warnings = [] } = plan.podcasts[0] ?? {};
  if (error)
    throw refuse(
      'The feed could not be read, so it was not added',
      error.replace(/ Going on from the cached copy\.$/, ''),
    );
  await driver.run(editor.save());
  for (const warning of warnings) process.stderr.write(`warning: ${oneLine(warning)}\n`);
  context.print(
    `Added "${oneLine(title)}" to ${editor.name}.\n${summaryOf(plan)}${plan.summary.steps > 0 ? ' `seance sync` carries it out.' : ''}\n`,
  );
  return EXIT.ok;
}
