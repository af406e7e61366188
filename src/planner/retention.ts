import { AUDIO, filesOf } from '../library/ledger.js';
import type { Step } from '../plan/plan.js';
import type { Work } from './audio.js';
import type { Draft, Scene, Show } from './draft.js';

/** A feed that failed or came back empty says nothing about what is still wanted. */
export function isTrustworthy({ feed, error }: Show): boolean {
  return error === undefined && (feed?.items.length ?? 0) > 0;
}

/** Marks the episodes that `prune` removes. Returns how many it would, had the user not changed them. */
export function markUnwanted(drafts: Draft[], show: Show, { disk }: Scene): number {
  if (!show.podcast.prune || !isTrustworthy(show)) return 0;
  let spared = 0;
  for (const draft of drafts) {
    const { holding, entry, leftOut } = draft;
    if (!leftOut || leftOut === 'deleted') continue;
    draft.goes =
      !holding ||
      (holding.condition === 'whole' &&
        (holding.claim !== undefined || (entry?.audio !== undefined && disk.isUnaltered(entry.audio))));
    if (!draft.goes) spared++;
  }
  return spared;
}

/** Sidecars first, so that none is left behind with no episode to lead to it. */
export function removalWork({ entry, holding, goes }: Draft, { disk }: Scene): Work[] {
  if (!goes) return [];
  const sidecars = (entry ? filesOf(entry) : []).filter(([file, record]) => file !== AUDIO && disk.isUnaltered(record));
  const steps = sidecars.map(([file, { path }]): Step => ({ op: 'remove', file, path }));
  if (holding) steps.push({ op: 'remove', path: holding.path });
  return steps.length > 0 ? [{ reason: 'unwanted', steps }] : [];
}
