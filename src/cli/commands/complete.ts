import type { Command } from 'commander';
import { fold } from '../../library/names.js';
import { loadConfig } from '../../operations.js';
import { oneLine } from '../../text/safe.js';
import { type Candidate, whatFollows } from '../completion/candidates.js';
import { ASK_FOR_FILES } from '../completion/scripts.js';
import { quoteForBash, splitLine } from '../completion/words.js';
import type { Context, Handler } from '../context.js';
import { EXIT } from '../exit.js';
import { namesOffline } from '../names.js';

async function podcastNames(context: Context, chosen: string | undefined): Promise<Candidate[]> {
  const { driver, environment } = context;
  const file = chosen?.replace(/^~(?=\/)/, () => environment.homeFolder);
  const config = await driver.run(loadConfig(environment, file, { allowUnset: true }));
  const names = new Set((await namesOffline(context, config)).map(({ name }) => oneLine(name)));
  // A feed that was never read goes by a part of its address, which does not name it.
  return [...names].filter((name) => !name.includes('://')).map((value) => ({ value }));
}

/** bash neither filters nor quotes, and replaces only `tail`: what follows the last quote, colon or equals sign. */
function linesForBash(candidates: Candidate[], line: string, tail: string): string[] {
  const { words, openQuote } = splitLine(line);
  const typed = fold(words.at(-1) ?? '');
  const kept = splitLine(line.slice(0, line.length - tail.length)).words.at(-1) ?? '';
  return candidates
    .filter(({ value }) => fold(value).startsWith(typed))
    .map(({ value }) => quoteForBash(value.slice(kept.length), openQuote));
}

/** What the completion scripts call. */
export function completerOf(program: Command): Handler {
  return async (context, [shell, line = '', tail = '']) => {
    const { wanted, config } = whatFollows(program, splitLine(line).words.slice(1));
    if (wanted === 'files') {
      context.print(`${ASK_FOR_FILES}\n`);
      return EXIT.ok;
    }
    const candidates = wanted === 'podcasts' ? await podcastNames(context, config) : wanted;
    const lines =
      shell === 'bash'
        ? linesForBash(candidates, line, tail)
        : candidates.map(({ value, description }) => (description ? `${value}\t${description}` : value));
    context.print(lines.map((each) => `${each}\n`).join(''));
    return EXIT.ok;
  };
}
