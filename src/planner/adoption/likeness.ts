import type { Item } from '../../feed/feed.js';
import type { Facts } from '../../library/ledger.js';
import type { Inspection } from '../../media/media.js';
import type { ForeignFile } from './foreign.js';

/** Ads change an episode's size and length, by less than this. */
const MIN_SHARE = 0.8;
/** A stated length is often rounded, or from before the last edit. */
const SLACK_SECONDS = 2;

/** An episode of the feed or of the ledger, as far as matching needs it. */
export interface Known {
  id: string;
  facts: Facts;
  item?: Item | undefined;
}

/** Reads a file's headers. It gives nothing while they are still being asked for. */
export type Inspect = (file: ForeignFile) => Inspection | undefined;

/** The sizes that the feed states. Another tool may have taken any of an item's enclosures. */
export function statedSizes({ item, facts }: Known): number[] {
  const sizes = item ? item.enclosures.map(({ bytes }) => bytes) : [facts.length];
  return sizes.filter((size): size is number => Boolean(size));
}

/** Whether several files have been matched, each with exactly its stated size. A host that inserts ads never gives that. */
export function areSizesExact(filesOf: ReadonlyMap<Known, ForeignFile[]>): boolean {
  const isExact = ([episode, files]: [Known, ForeignFile[]]) =>
    files.every(({ size }) => statedSizes(episode).includes(size));
  return filesOf.size > 1 && [...filesOf].every(isExact);
}

export function isAbout(one: number, other: number, slack = 0): boolean {
  return Math.min(one, other) + slack >= Math.max(one, other) * MIN_SHARE;
}

/** Whether the file plays about as long as the feed says; nothing if either is unknown. */
export function hasItsLength(seen: Inspection | undefined, { facts }: Known): boolean | undefined {
  return seen?.seconds && facts.seconds ? isAbout(seen.seconds, facts.seconds, SLACK_SECONDS) : undefined;
}

/** Whether length and size leave it open that the file is this episode. */
export function resembles(file: ForeignFile, seen: Inspection | undefined, episode: Known): boolean {
  const sizes = statedSizes(episode);
  if (sizes.includes(file.size)) return true;
  return hasItsLength(seen, episode) ?? (sizes.length === 0 || sizes.some((size) => isAbout(size, file.size)));
}

/** A file far smaller than it should be is a download that broke off. What the tool measured beats what the feed says. */
export function isUnfinished(file: ForeignFile, seen: Inspection, episode: Known | undefined): boolean {
  const measured = file.episode?.bytes;
  const sizes = measured ? [measured] : episode ? statedSizes(episode) : [];
  if (seen.isCut) return true;
  if (sizes.length === 0 || file.size >= Math.min(...sizes) * MIN_SHARE) return false;
  // It may have been encoded again, smaller.
  const seconds = episode?.facts.seconds ?? file.episode?.seconds;
  return !(seconds && seen.seconds && Math.abs(seconds - seen.seconds) <= Math.min(SLACK_SECONDS, seconds / 100));
}
