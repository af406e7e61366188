import { checksumOf } from '../text/hash.js';
import type { Miss, Tagged } from './ledger.js';

const DAY_MS = 86_400_000;
const LONGEST_WAIT_MS = 30 * DAY_MS;

export function nextMiss(previous: Miss | undefined, source: string, transient: boolean, atMs: number): Miss {
  return { source, atMs, transient, tries: previous?.source === source ? previous.tries + 1 : 1 };
}

/** A passing fault is tried again on the next run, then less and less often, so that plans come to rest. */
export function isDue(miss: Miss, source: string, nowMs: number): boolean {
  if (miss.source !== source) return true;
  const backoffMs = miss.tries === 1 ? 0 : DAY_MS * 2 ** (miss.tries - 2);
  return nowMs - miss.atMs >= (miss.transient ? Math.min(backoffMs, LONGEST_WAIT_MS) : LONGEST_WAIT_MS);
}

export interface TagWish {
  title: string;
  cover: boolean;
  chapters: boolean;
}

/** Why a file's tag must be written again, if it must. Edited show notes are no reason. */
export function tagLack(
  tagged: Tagged | undefined,
  wish: TagWish,
  nowMs: number,
): 'untagged' | 'retitled' | 'tag-incomplete' | undefined {
  if (!tagged) return 'untagged';
  if (tagged.title !== checksumOf(wish.title)) return 'retitled';
  const isRetry = tagged.miss && (wish.cover || wish.chapters) && isDue(tagged.miss, tagged.miss.source, nowMs);
  return (wish.cover && !tagged.cover) || (wish.chapters && !tagged.chapters) || isRetry ? 'tag-incomplete' : undefined;
}
