import fs from 'node:fs';
import { win32 } from 'node:path';

// Windows runs a .bat or .cmd file only through cmd.exe, which reads commands into the text that it is given.

export interface Invocation {
  argv: string[];
  env: Record<string, string>;
}

/** What cmd.exe would act on when a script expands a variable, and what it gets instead. */
const LOOKALIKES: Record<string, string> = {
  '"': "'",
  '&': '＆',
  '|': '｜',
  '<': '＜',
  '>': '＞',
  '^': '＾',
  '%': '％',
  '(': '（',
  ')': '）',
};
/** These name files, and so must stay exact. No path holds a quote, so they are safe between quotes. */
const PATH_VARIABLES = /^SEANCE_(PATH|LIBRARY)$/;

export function isBatchName(name: string): boolean {
  return /\.(bat|cmd)$/i.test(name);
}

/** The script that a command names, with or without its extension: in `folder`, or else on the PATH. */
export function findBatch(command: string, folder: string): string | undefined {
  const names = isBatchName(command) ? [command] : [`${command}.bat`, `${command}.cmd`];
  const searched = win32.basename(command) === command ? (process.env.PATH ?? '').split(';') : [];
  return ['.', ...searched]
    .flatMap((place) => names.map((name) => win32.resolve(folder, place.replaceAll('"', ''), name)))
    .find((path) => fs.existsSync(path));
}

function quoted(word: string): string {
  return /^[\w./:\\-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`;
}

/** How to start a script so that its arguments and variables stay text. `argv` must be passed on verbatim. */
export function throughCmd({ argv, env }: Invocation): Invocation {
  const defused = Object.entries(env).map(([name, value]) => [
    name,
    PATH_VARIABLES.test(name) ? value : value.replace(/["&|<>^%()]/g, (char) => LOOKALIKES[char] ?? ''),
  ]);
  return {
    // The line goes in a variable, since a % that is written on cmd.exe's own command line cannot be escaped.
    argv: [process.env.ComSpec ?? 'cmd.exe', '/d', '/v:off', '/s', '/c', '"%SEANCE_COMMAND_LINE%"'],
    env: { ...Object.fromEntries(defused), SEANCE_COMMAND_LINE: argv.map(quoted).join(' ') },
  };
}
