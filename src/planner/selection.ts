import type { Moment, Podcast, Selection } from '../config/config.js';
import type { Facts } from '../library/ledger.js';
import { timeOf } from '../library/ledger.js';
import { compareText } from '../text/safe.js';
import type { Draft } from './draft.js';
import { isFullyDownloaded, wasDeleted } from './holdings.js';

/** Negative before the moment, positive after it. An undated episode is neither, and so is kept. */
function compareTo(moment: Moment, facts: Facts, nowMs: number): number {
  if (!facts.date) return 0;
  return 'day' in moment ? compareText(facts.date.slice(0, 10), moment.day) : timeOf(facts) - (nowMs - moment.ageMs);
}

export function settingAgainst(facts: Facts, selection: Selection, nowMs: number): string | undefined {
  const { since, until, match, exclude, seasons, types, minDurationMs } = selection;
  if (since && compareTo(since, facts, nowMs) < 0) return 'since';
  if (until && compareTo(until, facts, nowMs) > 0) return 'until';
  if (match && !match.some((pattern) => pattern.test(facts.title))) return 'match';
  if (exclude?.some((pattern) => pattern.test(facts.title))) return 'exclude';
  if (seasons && !seasons.includes(facts.season ?? -1)) return 'seasons';
  if (types && !types.includes(facts.type ?? 'full')) return 'types';
  return minDurationMs && facts.seconds && facts.seconds * 1000 < minDurationMs ? 'minDuration' : undefined;
}

/** Among equal dates, the one that the feed lists first counts as newer. */
export function newestFirst<T extends { facts: Facts } | Facts>(episodes: T[]): T[] {
  return episodes
    .map((episode) => ({ episode, time: timeOf('facts' in episode ? episode.facts : episode) }))
    .sort((a, b) => b.time - a.time)
    .map(({ episode }) => episode);
}

/** Decides which episodes are wanted, over the feed and the library together, and which of those to download. */
export function select(drafts: Draft[], { selection, deleted, prune }: Podcast, nowMs: number): void {
  let places = selection.latest ?? Number.POSITIVE_INFINITY;
  for (const draft of selection.latest === undefined ? drafts : newestFirst(drafts)) {
    // A deleted episode keeps its place, or deleting what you have heard would fetch ever older ones.
    const staysGone = deleted === 'skip' && wasDeleted(draft);
    const canFetch = draft.item !== undefined || isFullyDownloaded(draft);
    const takesPlace = canFetch || staysGone || draft.holding !== undefined;
    draft.leftOut =
      settingAgainst(draft.facts, selection, nowMs) ?? ((takesPlace ? places-- : places) <= 0 ? 'latest' : undefined);
    if (staysGone) draft.leftOut ??= 'deleted';
    const condition = draft.holding?.condition;
    // With no pruning, the library keeps what the selection no longer wants, and so keeps it whole.
    const isBroken = (condition === 'truncated' || condition === 'damaged') && !(draft.leftOut && prune);
    draft.fetches = canFetch && (isBroken || (!condition && !draft.leftOut));
  }
}
