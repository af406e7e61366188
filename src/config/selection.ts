import { type SelectionFacts, timeOf } from '../library/ledger.js';
import { compareText } from '../text/safe.js';
import type { Moment, Podcast, Selection } from './config.js';

const DAY_MS = 86_400_000;
/** Time zones and slow clocks explain this much, and no more. */
const CLOCK_SLACK_MS = 2 * DAY_MS;
const YEAR_1901_MS = Date.UTC(1901, 0);

/** Whether a title fits any of the patterns. They are run elsewhere, under a time limit. */
export type Matches = (patterns: RegExp[], title: string) => boolean;

/** What a selection is applied with. */
export interface Selector {
  podcast: Podcast;
  nowMs: number;
  matches: Matches;
}

export interface Candidate {
  id: string;
  facts: SelectionFacts;
  /** Whether it counts towards `latest`: it is there, can be had, or was deleted on purpose. */
  takesPlace: boolean;
}

/** Whether a date is what software writes when it has none, such as 1 January 1970. */
export function isZeroDate(facts: Pick<SelectionFacts, 'date'>): boolean {
  const time = timeOf(facts);
  return time < YEAR_1901_MS || Math.abs(time) < CLOCK_SLACK_MS;
}

export function isInFuture(facts: Pick<SelectionFacts, 'date'>, nowMs: number): boolean {
  return timeOf(facts) > nowMs + CLOCK_SLACK_MS;
}

/** Which side of a moment an episode is on. An undated one is on neither, and so passes both `since` and `until`. */
function sideOf(moment: Moment, facts: SelectionFacts, nowMs: number): 'before' | 'after' | undefined {
  if (!facts.date || isZeroDate(facts)) return undefined;
  const difference =
    'day' in moment ? compareText(facts.date.slice(0, 10), moment.day) : timeOf(facts) - (nowMs - moment.ageMs);
  if (difference === 0) return undefined;
  return difference < 0 ? 'before' : 'after';
}

/** The first setting that leaves an episode out, whatever other episodes there are. */
function filterAgainst(
  facts: SelectionFacts,
  { podcast, nowMs, matches }: Selector,
): keyof Selection | 'minDuration' | undefined {
  const { since, until, match, exclude, seasons, types, minDurationMs } = podcast.selection;
  if (since && sideOf(since, facts, nowMs) === 'before') return 'since';
  if (until && sideOf(until, facts, nowMs) === 'after') return 'until';
  if (match && !matches(match, facts.title)) return 'match';
  if (exclude && matches(exclude, facts.title)) return 'exclude';
  if (seasons && !seasons.includes(facts.season ?? -1)) return 'seasons';
  if (types && !types.includes(facts.type ?? 'full')) return 'types';
  return minDurationMs && facts.seconds && facts.seconds * 1000 < minDurationMs ? 'minDuration' : undefined;
}

/** Among equal dates, the one that is listed first counts as newer. */
export function newestFirst<T>(episodes: readonly T[], factsOf: (episode: T) => Pick<SelectionFacts, 'date'>): T[] {
  return episodes
    .map((episode) => ({ episode, time: timeOf(factsOf(episode)) }))
    .sort((a, b) => b.time - a.time)
    .map(({ episode }) => episode);
}

function beyondLatest(candidates: Candidate[], latest: number): Candidate[] {
  const beyond: Candidate[] = [];
  let placesTaken = 0;
  for (const candidate of newestFirst(candidates, ({ facts }) => facts)) {
    if (placesTaken >= latest) beyond.push(candidate);
    if (candidate.takesPlace) placesTaken++;
  }
  return beyond;
}

/** The setting that leaves each episode out, by its id. The episodes that are wanted are absent. */
export function leftOutOf(candidates: readonly Candidate[], selector: Selector): Map<string, string> {
  const { selection, include, skip } = selector.podcast;
  const leftOut = new Map<string, string>();
  const passing: Candidate[] = [];
  for (const candidate of candidates) {
    const setting = skip.has(candidate.id) ? 'skip' : filterAgainst(candidate.facts, selector);
    if (setting) leftOut.set(candidate.id, setting);
    else passing.push(candidate);
  }
  if (selection.latest !== undefined) {
    // Dates in the future are ranked apart, or one slip would keep every real episode out for years.
    const ahead = new Set(passing.filter(({ facts }) => isInFuture(facts, selector.nowMs)));
    for (const group of [[...ahead], passing.filter((candidate) => !ahead.has(candidate))]) {
      for (const { id } of beyondLatest(group, selection.latest)) leftOut.set(id, 'latest');
    }
  }
  for (const id of include) if (!skip.has(id)) leftOut.delete(id);
  return leftOut;
}

/** Whether a selection wants none of these episodes, which is more often a slip than a wish. */
export function wantsNothing(
  candidates: readonly Candidate[],
  leftOut: ReadonlyMap<string, string>,
  selector: Selector,
): boolean {
  // An episode that only `include` wants does not vouch for the filters.
  const isChosen = ({ id, facts, takesPlace }: Candidate) =>
    takesPlace && !leftOut.has(id) && !filterAgainst(facts, selector);
  return !candidates.some(isChosen);
}
