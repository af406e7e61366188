import type { Ledger } from '../library/ledger.js';
import { type PodcastPlan, stepsOf } from '../plan/plan.js';

/**
 * The ids of the episodes that a plan fetches and the library has never had.
 * An earlier memory under such an id is void: it may be of another episode with the same guid, which never arrived.
 */
export function firstDownloads(plan: PodcastPlan, ledger: Ledger): string[] {
  const entries = ledger.episodesOf(plan.id);
  const fetched = plan.episodes.filter((episode) => stepsOf(episode, 'download').length > 0);
  return fetched.map(({ id }) => id).filter((id) => !entries.get(id)?.audio && !entries.get(id)?.remembered);
}
