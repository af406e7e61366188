import { refuse } from '../failure/failure.js';
import { LIMITS } from '../limits.js';
import { clip } from '../text/safe.js';
import { ask, type Job } from '../world/job.js';

const TITLES_PER_BATCH = 500;
const SHOWN_CHARS = 60;

/** Whether each title fits any of the patterns. A pattern can take years on one title, so the World limits its time. */
export function* matchTitles(patterns: RegExp[], titles: string[]): Job<Map<string, boolean>> {
  const sources = patterns.map(({ source }) => source);
  const verdicts = new Map<string, boolean>();
  for (let start = 0; start < titles.length; start += TITLES_PER_BATCH) {
    const texts = titles.slice(start, start + TITLES_PER_BATCH);
    const tryOnce = () => ask('match', { patterns: sources, texts, limitMs: LIMITS.patternMs });
    // The second try tells a slow pattern from a machine that was busy.
    const fits = (yield* tryOnce()) ?? (yield* tryOnce());
    if (!fits) {
      throw refuse(
        `The pattern ${clip(sources.join(', '), SHOWN_CHARS)} in \`match\` or \`exclude\` is too slow`,
        'Simplify it: a repeat inside a repeat, as in (\\w+ ?)+, can take for ever.',
      );
    }
    for (const [index, title] of texts.entries()) verdicts.set(title, fits[index] === true);
  }
  return verdicts;
}
