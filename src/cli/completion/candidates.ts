import type { Command, Option } from 'commander';

export interface Candidate {
  value: string;
  description?: string;
}

/** What may stand at the end of a line. */
export type Wanted = Candidate[] | 'files' | 'podcasts';

function optionsOf(command: Command): Option[] {
  return [...command.createHelp().visibleOptions(command), ...(command.parent?.options ?? [])];
}

function commandsOf(program: Command): Candidate[] {
  const commands = program.createHelp().visibleCommands(program);
  return commands.map((command) => ({ value: command.name(), description: command.description() }));
}

/** The name of an argument says what it takes: `podcast`, `file`, or choices such as `plan|config`. */
function wantedFor(argumentName: string): Wanted {
  if (argumentName === 'podcast') return 'podcasts';
  if (/^(file|folder|url)$/.test(argumentName)) return 'files';
  return argumentName.includes('|') ? argumentName.split('|').map((value) => ({ value })) : [];
}

/** `words` follow the program's name, and the last is the one being typed. */
export function whatFollows(program: Command, words: string[]): { wanted: Wanted; config: string | undefined } {
  let command = program;
  let position = 0;
  let awaited: Option | undefined;
  let config: string | undefined;
  for (const word of words.slice(0, -1).flatMap((each) => (each.startsWith('--') ? each.split(/=(.*)/s, 2) : each))) {
    if (awaited) {
      if (awaited.long === '--config') config = word;
      awaited = undefined;
    } else if (/^-./.test(word)) {
      awaited = optionsOf(command).find(({ short, long, required }) => required && [short, long].includes(word));
    } else if (command === program) command = program.commands.find((each) => each.name() === word) ?? program;
    else position++;
  }

  const wanted = (): Wanted => {
    if (awaited) return awaited.flags.includes('<file>') ? 'files' : [];
    const current = words.at(-1) ?? '';
    if (/^--(config|out)=/.test(current)) return 'files';
    if (current.startsWith('-'))
      return optionsOf(command).map(({ long = '', description }) => ({ value: long, description }));
    if (command === program) return commandsOf(program);
    const last = command.registeredArguments.at(-1);
    const argument = command.registeredArguments[position] ?? (last?.variadic ? last : undefined);
    return wantedFor(argument?.name() ?? '');
  };
  return { wanted: wanted(), config };
}
