import { checksumOf } from '../text/hash.js';
import { withoutQuery } from '../text/url.js';
import type { FailedFetch, Tagged } from './ledger.js';

const DAY_MS = 86_400_000;
const LONGEST_WAIT_MS = 30 * DAY_MS;

/** Stands for a cover, a transcript or a chapters file. The query is left out, since it may be signed anew each time. */
export function sourceOfUrl(url: string): string {
  return checksumOf(withoutQuery(url));
}

export function nextFailedFetch(
  previous: FailedFetch | undefined,
  source: string,
  transient: boolean,
  atMs: number,
): FailedFetch {
  return { source, atMs, transient, tries: previous?.source === source ? previous.tries + 1 : 1 };
}

/** A passing fault is tried again on the next run, then less and less often, so that plans come to rest. */
export function isDue(miss: FailedFetch, source: string, nowMs: number): boolean {
  if (miss.source !== source) return true;
  const backoffMs = miss.tries === 1 ? 0 : DAY_MS * 2 ** (miss.tries - 2);
  return nowMs - miss.atMs >= (miss.transient ? Math.min(backoffMs, LONGEST_WAIT_MS) : LONGEST_WAIT_MS);
}

export interface WantedTag {
  title: string;
  cover: boolean;
  chapters: boolean;
  /** As `sourceOfTag` gives it, where any difference counts. */
  source?: string | undefined;
}

/** A source that names no cover fits any, since tagging with none keeps the one that the file has. */
export function fitsSource(tagged: Tagged, source: string): boolean {
  return tagged.source?.startsWith(source) === true;
}

/** Why a file's tag must be written again, if it must. Edited show notes are no reason, unless a source is wanted. */
export function tagLack(
  tagged: Tagged | undefined,
  wanted: WantedTag,
  nowMs: number,
): 'untagged' | 'retitled' | 'tag-incomplete' | 'tag-outdated' | undefined {
  if (!tagged) return 'untagged';
  if (tagged.title !== checksumOf(wanted.title)) return 'retitled';
  const isRetry = tagged.miss && (wanted.cover || wanted.chapters) && isDue(tagged.miss, tagged.miss.source, nowMs);
  if ((wanted.cover && !tagged.cover) || (wanted.chapters && !tagged.chapters) || isRetry) return 'tag-incomplete';
  return wanted.source && !fitsSource(tagged, wanted.source) ? 'tag-outdated' : undefined;
}
