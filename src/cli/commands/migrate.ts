import { resolve } from 'node:path';
import type { Config } from '../../config/config.js';
import { ConfigEditor } from '../../config/editor.js';
import { escapeVariables } from '../../config/scalars.js';
import { type Inventory, takeInventory } from '../../migrate/inventory.js';
import { pathWithin, realPathOf } from '../../migrate/paths.js';
import { type Subscribed, Subscriber } from '../../migrate/subscribe.js';
import { squash } from '../../planner/adoption/names.js';
import { count, formatBytes } from '../../text/quantity.js';
import { printable } from '../../text/safe.js';
import type { Job } from '../../world/job.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { namesOffline } from '../names.js';
import { creationNote } from '../places.js';

function* whatBecomesOfFiles({ home, toolName = 'the old tool' }: Inventory, { library }: Config): Job<string> {
  if (pathWithin(yield* realPathOf(library), yield* realPathOf(home.audioFolder)) === undefined) {
    return `The files will be copied to ${library}, and ${home.audioFolder} stays as it is.`;
  }
  return `The files are inside the library, so they will be renamed in place, and ${toolName} will miss them.`;
}

function configLines({ home, toolName = 'The folder' }: Inventory, result: Subscribed, editor: ConfigEditor): string[] {
  const { added, known, paused, variables } = result;
  const lines: string[] = [];
  if (home.tool || added > 0) {
    const asides = [paused > 0 && `${paused} paused`, known > 0 && `${known} there already`].filter(Boolean);
    lines.push(
      `Added ${count(added, 'podcast')} to ${editor.name}${asides.length > 0 ? ` (${asides.join(', ')})` : ''}.`,
    );
  }
  if (!home.tool) {
    const adopting = editor.config.podcasts.filter(({ adoptFrom }) => adoptFrom === home.folder).length;
    const elsewhere = editor.config.podcasts.length - adopting;
    const lack = `${toolName} keeps no ${added + known > 0 ? 'full list of ' : ''}feed addresses`;
    lines.push(`${lack}, so those in ${editor.name} are used: ${count(adopting, 'podcast')}.`);
    if (elsewhere > 0)
      lines.push(`Left as they are, since they adopt from another folder: ${count(elsewhere, 'podcast')}.`);
    const again = elsewhere > 0 ? ', and run this again' : '';
    lines.push(`Add any that are missing with \`seance add URL\` or \`seance import FILE\`${again}.`);
  }
  if (variables.length > 0) {
    lines.push(`Passwords stay out of the config. Set these environment variables to the ones that ${toolName} has:`);
    lines.push(...variables.map(({ name, podcast }) => `  ${name}  (${podcast})`));
  }
  return lines;
}

export default async function migrate(context: Context, [typed = '']: string[]): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const folder = resolve(
    environment.workFolder,
    typed.replace(/^~(?=$|[/\\])/, () => environment.homeFolder),
  );
  const found = await driver.run(takeInventory(folder, environment));
  const { home, toolName, movedAudio, subscriptions } = found;
  const editor = await driver.run(ConfigEditor.open(environment, flags.config, { create: true }));
  const names = (await namesOffline(context, editor.config)).map(({ name }) => name);

  const from = escapeVariables(folder);
  const written = movedAudio ? { from, audio: escapeVariables(movedAudio) } : from;
  const subscriber = new Subscriber(editor, { folder, written }, names);
  if (home.tool) subscriber.subscribe(subscriptions);
  else {
    // A metadata file has the address that the feed gives for itself, which may not be the one subscribed to.
    const known = new Set(names.map(squash));
    subscriber.subscribe(subscriptions.filter(({ title }) => !title || !known.has(squash(title))));
    subscriber.adoptForAll();
  }
  await driver.run(editor.save());
  context.print(creationNote(editor));

  const skipped = found.unusable.map((what) => `Skipped ${what}, which has no http(s) feed URL.`);
  const twins = subscriber.result.namesakes.map(
    (title) =>
      `"${title}" was in ${editor.name} already, under another address. If the two are one podcast, move \`adopt\` to the older entry and delete the new one.`,
  );
  for (const warning of [...found.warnings, ...skipped, ...twins]) context.warn(warning);
  const audio = `${count(found.files, 'audio file')} (${formatBytes(found.bytes)})`;
  const lines = [
    `Found ${toolName ? `${toolName}'s library: ` : ''}${audio} in ${home.audioFolder}.`,
    ...configLines(found, subscriber.result, editor),
    await driver.run(whatBecomesOfFiles(found, editor.config)),
    'Next, `seance plan` shows what is adopted and what is left to download, and `seance sync` carries it out.',
  ];
  context.print(`${printable(lines.join('\n'))}\n`);
  return EXIT.ok;
}
