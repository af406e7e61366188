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
  const later: PodcastPlan[][] = [];
  let episodes = 0;
  const first = plans.map((plan) => {
    const waits = canWait(plan) && (later.length > 0 || episodes >= LIMITS.batchEpisodes);
    if (waits && episodes >= LIMITS.batchEpisodes) {
      later.push([]);
      episodes = 0;
    }
    if (waits || later.length === 0) episodes += plan.episodes.length;
    if (!waits) return plan;
    later.at(-1)?.push(plan);
    return { ...plan, episodes: [], steps: undefined };
  });
  return [first, ...later];
}
