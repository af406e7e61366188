import { groupBy } from '../collections.js';
import { hiderOf } from '../config/hiding.js';
import { newestFirst } from '../config/selection.js';
import { chooseEnclosure } from '../feed/enclosures.js';
import { type Facts, sameFacts } from '../library/ledger.js';
import type { EpisodePlan, PodcastPlan } from '../plan/plan.js';
import type { Placed } from './episode.js';
import { guidOf } from './histories/kinship.js';
import { queryOf } from './identity/query.js';
import { hasWholeFeed, type PodcastInput, type Settled } from './input.js';
import type { Rule, RuleInput } from './rules/rule.js';

// Puts what the stages and rules found into the plan's format.

function orNothing<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}

/** A new item's query is hashed only now, since most items of a feed are never recorded. */
function factsToRecord({ facts, item, entry }: Placed): Facts {
  return item && !entry ? { ...facts, query: queryOf(item) } : facts;
}

function bytesOf({ fetches, restores, entry, item, file }: Placed, { podcast }: RuleInput): number | undefined {
  if (restores) return entry?.trashed?.audio?.record.size;
  if (!fetches) return file?.size;
  return entry?.partial?.totalBytes ?? (item && chooseEnclosure(item.enclosures, podcast.prefer).bytes);
}

function episodePlanOf(episode: Placed, rules: Rule[], input: RuleInput): EpisodePlan[] {
  const { id, path } = episode;
  if (!path) return [];
  const work = rules.flatMap((rule) => rule(episode, input));
  const weightiest = work.find(({ steps }) => steps[0]?.op === 'download' || steps[0]?.op === 'remove') ?? work[0];
  if (!weightiest) return [];
  const { title, ...otherFacts } = factsToRecord(episode);
  // The copy has no room to grow, which halves its size.
  const steps = work.flatMap((each) => each.steps).slice();
  return [
    {
      id,
      title,
      reason: weightiest.reason,
      path,
      url: undefined,
      bytes: bytesOf(episode, input),
      ...otherFacts,
      steps,
    },
  ];
}

/** The episodes that have work to do, oldest first. */
export function episodePlansOf(episodes: Placed[], rules: Rule[], input: RuleInput): EpisodePlan[] {
  const plans = episodes.flatMap((episode) => episodePlanOf(episode, rules, input));
  return newestFirst(plans, (plan) => plan).reverse();
}

function leftOutCounts(episodes: Placed[]): Record<string, number> {
  const shown = episodes.filter(({ leftOut, item, file }) => leftOut && (item || file));
  const groups = groupBy(shown, ({ leftOut }) => leftOut ?? '');
  return Object.fromEntries(Array.from(groups, ([setting, group]) => [setting, group.length] as const).sort());
}

/** The facts that the ledger should learn. A chosen episode is recorded too, so that its id outlasts its guid. */
function refreshedOf(episodes: Placed[], { podcast, error }: Settled): PodcastPlan['refreshed'] {
  const isNews = ({ id, entry, facts }: Placed) =>
    entry ? !sameFacts(entry, facts) : podcast.skip.has(id) || podcast.include.has(id);
  return error
    ? undefined
    : orNothing(episodes.filter(isNews).map((each) => ({ id: each.id, ...factsToRecord(each) })));
}

function headOf({ id, name, podcast, firstName, feed, layout }: Settled) {
  return {
    id,
    title: name,
    source: podcast.source,
    firstName,
    guid: guidOf(feed),
    layout,
    private: podcast.private || undefined,
    paused: podcast.paused || undefined,
  };
}

/** A podcast for which nothing can be planned, and nothing is recorded. */
export function refusedPlanOf(settled: Settled, error: string): PodcastPlan {
  return { ...headOf(settled), error, refused: true, warnings: [], episodes: [] };
}

export function podcastPlanOf(
  episodes: Placed[],
  work: Pick<PodcastPlan, 'episodes' | 'steps'>,
  input: Omit<PodcastInput, 'warn'>,
): PodcastPlan {
  const { podcast, error, warnings, others } = input;
  const busy = new Set(work.episodes.map(({ id }) => id));
  const idsOf = (test: (episode: Placed) => unknown) => orNothing(episodes.filter(test).map(({ id }) => id));
  const prunes = work.episodes.some(({ reason }) => reason === 'unwanted');
  const mayAbandon = hasWholeFeed(input) && !others.has(input.id);
  return {
    ...headOf(input),
    error,
    warnings: warnings.map(hiderOf(podcast, input.feed)),
    upToDate: episodes.filter(({ id, file }) => file && !busy.has(id)).length,
    leftOut: leftOutCounts(episodes),
    episodes: work.episodes,
    steps: orNothing(work.steps ?? []),
    relinked: orNothing(
      episodes.flatMap(({ id, facts, changed }) => (changed && !error ? { id, title: facts.title, changed } : [])),
    ),
    replacements: prunes ? idsOf(({ fetches, restores, file }) => (fetches || restores) && !file) : undefined,
    refreshed: refreshedOf(episodes, input),
    declined: orNothing(
      episodes
        .filter(({ staysGone, entry }) => staysGone && !entry?.declined && !entry?.audio)
        .map((episode) => ({ id: episode.id, ...factsToRecord(episode) })),
    ),
    abandoned: mayAbandon ? idsOf(({ entry, fetches }) => entry?.partial && !fetches) : undefined,
  };
}
