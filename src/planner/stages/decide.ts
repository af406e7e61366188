import { extended } from '../../collections.js';
import { isRepairDue } from '../../library/condition.js';
import { AUDIO } from '../../library/ledger.js';
import { type Decided, isFullyDownloaded, type Selected } from '../episode.js';
import type { PodcastInput } from '../input.js';
import { toPrune } from './prune.js';

function canRestore({ entry, isInTrash }: Selected, { disk }: PodcastInput): boolean {
  const trashed = isInTrash ? entry?.trashed?.[AUDIO] : undefined;
  return trashed !== undefined && disk.file(trashed.place)?.size === trashed.record.size;
}

function needsRepair({ file, leftOut, entry, facts }: Selected, { podcast, nowMs }: PodcastInput): boolean {
  const isBroken = file?.condition === 'truncated' || file?.condition === 'damaged';
  // With no pruning, the library keeps what the selection no longer wants, and so keeps it whole.
  const isKept = leftOut !== 'skip' && !(leftOut && podcast.prune);
  return isBroken && isKept && isRepairDue(entry, facts, nowMs);
}

/** Says what becomes of each episode's audio: it is fetched, comes back from the trash, is pruned, or stays as it is. */
export function decide(episodes: Selected[], input: PodcastInput): Decided[] {
  const { podcast, again } = input;
  const pruned = toPrune(episodes, input);
  return episodes.map((episode) => {
    const { id, item, file, staysGone } = episode;
    const isRequested = again.has(id) && item !== undefined;
    const leftOut = episode.leftOut ?? (staysGone ? 'deleted' : undefined);
    const isAbsent = !file && !leftOut;
    const restores = isAbsent && !isRequested && canRestore(episode, input);
    const canFetch = !podcast.paused && (item !== undefined || isFullyDownloaded(episode));
    const fetches = canFetch && (isRequested || (isAbsent && !restores) || needsRepair(episode, input));
    return extended(episode, { leftOut, fetches, restores, goes: !fetches && pruned.has(episode) });
  });
}
