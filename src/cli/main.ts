import { Command, type CommandOptions, InvalidArgumentError, Option } from 'commander';
import { parseDuration } from '../config/units.js';
import { LIMITS } from '../limits.js';
import { VERSION } from '../version.js';
import type { Flags, Handler } from './context.js';
import { withHint } from './hints.js';

// Little but this file and commander runs for --help. Each command is loaded when it is called.

function wholeNumber(least: number, most: number) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

function interval(text: string): number {
  // A bare number would be seconds, though most who write it mean minutes.
  const ms = /[a-z]/i.test(text) ? parseDuration(text) : undefined;
  if (ms) return ms;
  throw new InvalidArgumentError('Expected a time with its unit, such as 30m, 1h or 1d.');
}

const program = new Command('seance')
  .description('Keeps a podcast library as seance.yaml declares it.')
  .version(VERSION)
  .option('-c, --config <file>', 'the config (default: $SEANCE_CONFIG, ./seance.yaml, then your config folder)')
  .option('-q, --quiet', 'print no progress and no warnings')
  .configureOutput({ outputError: (text, write) => write(withHint(text)) })
  .configureHelp({
    showGlobalOptions: true,
    subcommandTerm: (each) => `${each.name()} ${each.usage().replace('[options]', '').trim()}`,
  })
  .showHelpAfterError('(--help shows the usage)')
  .addHelpText(
    'after',
    '\nExit status: 0 success, 1 something failed, 2 work is pending\n(--detailed-exitcode), 130 Ctrl-C, 143 SIGTERM.',
  );

type Load = () => Promise<{ default: Handler }>;

function command(usage: string, description: string, load: Load, options?: CommandOptions): Command {
  const added = program.command(usage, options).description(description);
  return added.action(async () => {
    const [{ runCommand }, handler] = await Promise.all([import('./context.js'), load()]);
    await runCommand(handler.default, added.args, added.optsWithGlobals<Flags>());
  });
}

function json(): Option {
  return new Option('--json', 'print JSON');
}

function offline(): Option {
  return new Option('--offline', 'send no request: use cached and local feeds').conflicts('refresh');
}

function withRendering(target: Command): Command {
  return target
    .addOption(new Option('--markdown', 'print Markdown, to paste in a review').conflicts('json'))
    .option('--all', 'list every episode, however many');
}

function withPlanning(target: Command): Command {
  return target
    .option('--refresh', 'fetch each feed whole, whatever the cache holds')
    .option('--retag', 'bring the tags of held episodes up to date');
}

function withApplying(target: Command): Command {
  return target
    .option('--concurrency <n>', 'jobs at once (default: from the config)', wholeNumber(1, LIMITS.concurrency))
    .option('--json', 'print one JSON event a line')
    .option('--dry-run', 'print the plan and change nothing');
}

program.commandsGroup('Syncing:');
const plan = command('plan [podcast...]', 'show what is missing from the library', () => import('./commands/plan.js'));
withRendering(withPlanning(plan))
  .option('--json', 'print the plan as JSON')
  .option('--out <file>', 'also save the plan as JSON')
  .addOption(offline())
  .option('--detailed-exitcode', 'exit with 2 if there is work to do');
const apply = command(
  'apply [file]',
  'carry out a saved plan (- for stdin), or a fresh one',
  () => import('./commands/apply.js'),
);
withApplying(withPlanning(apply)).allowExcessArguments();
const sync = command('sync [podcast...]', 'plan and apply', () => import('./commands/sync.js'));
withApplying(withPlanning(sync)).option(
  '--every <time>',
  'keep running, with this pause between syncs, as in 1h',
  interval,
);
withRendering(command('show <file>', 'render a saved plan (- for stdin)', () => import('./commands/show.js')));

program.commandsGroup('Subscribing:');
command('search <words...>', 'find podcasts by name', () => import('./commands/search.js')).addOption(json());
command('add <url>', 'add a feed, a directory link or a web page', () => import('./commands/add.js'))
  .allowExcessArguments()
  .option('--name <name>', "a name other than the feed's title")
  .option('--latest <n>', 'fetch only this many of the newest episodes', wholeNumber(0, 1_000_000))
  .option('--private', "the feed's address holds a secret");
command(
  'remove <podcast>',
  'take a podcast out of the config; its files stay',
  () => import('./commands/remove.js'),
).allowExcessArguments();
command('import <file>', 'add the feeds of an OPML file (- for stdin)', () => import('./commands/import.js'));
command('export', 'print the subscriptions as OPML', () => import('./commands/export.js')).option(
  '--include-private',
  'include private feeds, secrets and all',
);

program.commandsGroup('Single episodes:');
command('episodes [podcast...]', 'list episodes, each with its state', () => import('./commands/episodes.js'))
  .addOption(json())
  .addOption(offline())
  .option('--all', 'list every episode, however many');
const get = command(
  'get <podcast> <episode...>',
  'fetch these episodes now, and keep them',
  () => import('./commands/get.js'),
);
withApplying(get).option('--again', 'fetch a held episode anew');
command('skip <podcast> <episode...>', 'never fetch these episodes', () => import('./commands/skip.js'));

program.commandsGroup('The library:');
command('status [podcast...]', 'show what the library holds, offline', () => import('./commands/status.js'))
  .addOption(json())
  .option('--all', 'list the audio that adoption leaves');
command('verify [podcast...]', 'read every file against its checksum', () => import('./commands/verify.js')).option(
  '--mark',
  'have the next plan fetch damaged files again, and forget missing ones',
);
command('serve', 'publish the library as feeds, with a page to listen in', () => import('./commands/serve.js'))
  .option('--host <address>', 'where to listen (default: 127.0.0.1; 0.0.0.0 for your network)')
  .option('--port <n>', 'the port (default: 7326; 0 picks one)', wholeNumber(0, 65_535))
  .option('--url <address>', 'the address behind a proxy')
  .option('--every <time>', 'also sync, with this pause between syncs, as in 1h', interval)
  .option('--renew', 'make a new secret address');

program.commandsGroup('Setting up:');
command('init', 'write a new seance.yaml', () => import('./commands/init.js'));
command('migrate <folder>', 'take over from another downloader', () => import('./commands/migrate.js'));
command('completion <bash|zsh|fish>', 'print completion for a shell', () => import('./commands/completion.js'));
command('schema <plan|config>', 'print a JSON Schema', () => import('./commands/schema.js'));
program.helpCommand(true);

const loadCompleter = async () => ({ default: (await import('./commands/complete.js')).completerOf(program) });
command('complete <shell> <line> [tail]', 'what the completion scripts call', loadCompleter, { hidden: true });

// A reader that has gone, such as `head`, is no error.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

void program.parseAsync();
