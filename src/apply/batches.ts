import { LIMITS } from '../limits.js';
import type { PodcastPlan, Step } from '../plan/plan.js';

/** No other podcast waits for these ops, and they wait only for moves. */
const CAN_WAIT = new Set<Step['op']>(['download', 'tag', 'publish', 'write', 'run']);

function canWait(plan: PodcastPlan): boolean {
  const isPatient = ({ steps = [] }: { steps?: Step[] | undefined }) => steps.every(({ op }) => CAN_WAIT.has(op));
  return plan.episodes.length > 0 && isPatient(plan) && plan.episodes.every(isPatient);
}

/**
 * Splits a plan's work by podcast, into batches that are carried out in turn. Nearly every plan is one batch.
 * The first has every podcast, if only with its work left out, so that all are recorded before anything changes.
 */
export function batchesOf(plans: PodcastPlan[]): PodcastPlan[][] {
  const first: PodcastPlan[] = [];
  const later: PodcastPlan[][] = [];
  let episodesInLatest = 0;
  for (const plan of plans) {
    if (canWait(plan) && episodesInLatest >= LIMITS.batchEpisodes) {
      later.push([]);
      episodesInLatest = 0;
    }
    const batch = (canWait(plan) && later.at(-1)) || first;
    batch.push(plan);
    if (batch !== first) first.push({ ...plan, episodes: [], steps: undefined });
    if (batch === (later.at(-1) ?? first)) episodesInLatest += plan.episodes.length;
  }
  return [first, ...later];
}
