import { groupBy, oneToOne } from '../../collections.js';
import { isMisdated } from './by-witness.js';
import type { ForeignFile } from './foreign.js';
import { type Inspect, isAbout, type Known, statedSizes } from './likeness.js';

/** Among so few episodes, a length that fits to the second is no accident. */
const FEW_EPISODES = 5;

/** A file that nothing else decides, and the episodes that its name fits, if any. */
export interface Undecided<E> {
  file: ForeignFile;
  named: ReadonlySet<E>;
}

/**
 * Pairs files with the episodes that play as long, to the second. Among many episodes some length fits by chance,
 * so this counts only if most of the files fit one.
 */
export function matchByLength<E extends Known>(
  undecided: Undecided<E>[],
  episodes: E[],
  inspect: Inspect,
): Map<ForeignFile, E> {
  const bySeconds = groupBy(episodes, ({ facts }) => String(facts.seconds));
  const fits = undecided.flatMap((each): [Undecided<E>, E][] => {
    const { file, named } = each;
    const seconds = inspect(file)?.seconds ?? Number.NaN;
    const near = [...new Set([Math.floor(seconds), Math.ceil(seconds)])].map(
      (whole) => bySeconds.get(String(whole)) ?? [],
    );
    const [episode, rival] = near.flatMap((group) => group.slice(0, 2));
    if (!episode || rival || (named.size > 0 && !named.has(episode)) || isMisdated(file, episode)) return [];
    const sizes = statedSizes(episode);
    return sizes.length === 0 || sizes.some((size) => isAbout(size, file.size)) ? [[each, episode]] : [];
  });
  const pairs = oneToOne(fits);
  const isPattern = pairs.length > 1 && pairs.length * 2 > undecided.length;
  const isAmongFew = ({ named }: Undecided<E>) =>
    named.size > 0 && named.size <= FEW_EPISODES && [...named].every(({ facts }) => facts.seconds);
  return new Map(pairs.filter(([each]) => isPattern || isAmongFew(each)).map(([{ file }, episode]) => [file, episode]));
}
