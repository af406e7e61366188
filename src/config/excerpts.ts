import { type Failed, refuse } from '../failure/failure.js';
import { count } from '../text/quantity.js';
import { maskSecrets } from './secrets.js';

const MAX_SHOWN = 50;
const MAX_LINE_CHARS = 160;

export interface Mistake {
  range: readonly number[] | null | undefined;
  message: string;
}

function excerpt(text: string, fileName: string, { range, message }: Mistake): string {
  const start = Math.min(range?.[0] ?? 0, text.length);
  const before = text.slice(0, start).split('\n');
  const column = before.at(-1)?.length ?? 0;
  const whole =
    maskSecrets(text)
      .slice(start - column)
      .split(/\r?\n/, 1)[0] ?? '';
  const from = Math.max(0, column - MAX_LINE_CHARS / 2);
  const line = whole.slice(from, from + MAX_LINE_CHARS).replaceAll('\t', ' ');
  const width = Math.max(1, Math.min((range?.[1] ?? 0) - start, line.length - column + from));
  const gutter = ' '.repeat(String(before.length).length);
  return `${fileName}:${before.length}:${column + 1}\n  ${before.length} | ${line}\n  ${gutter} | ${' '.repeat(column - from)}${'^'.repeat(width)} ${message}`;
}

/** Every mistake at once, each under its source line. */
export function refuseConfig(text: string, fileName: string, mistakes: Mistake[]): Failed {
  const sorted = mistakes.toSorted((a, b) => (a.range?.[0] ?? 0) - (b.range?.[0] ?? 0));
  const excerpts = sorted.slice(0, MAX_SHOWN).map((mistake) => excerpt(text, fileName, mistake));
  return refuse(
    `${fileName} has ${count(mistakes.length, 'error')}\n\n${excerpts.join('\n\n')}\n`,
    'Fix the config and run again. `seance schema config` lists every key.',
  );
}
