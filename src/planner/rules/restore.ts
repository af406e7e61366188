import { sidecarEnding } from '../../library/layout.js';
import { AUDIO } from '../../library/ledger.js';
import { fold, stemOf } from '../../library/names.js';
import type { Step } from '../../plan/plan.js';
import { willBeHeld } from '../episode.js';
import type { Rule } from './rule.js';

/** A pruned episode that is wanted again comes back from the trash, and so do its sidecars. */
export const restoreWork: Rule = (episode, { disk, placement }) => {
  const { entry, path, restores, leftOut } = episode;
  if (!entry?.trashed || !path || leftOut || !willBeHeld(episode)) return [];
  const steps: Step[] = restores ? [{ op: 'restore', path }] : [];
  for (const [file, trashed] of Object.entries(entry.trashed)) {
    const to = stemOf(path) + sidecarEnding(file);
    if (file === AUDIO || !trashed || entry.sidecars?.[file]) continue;
    if (disk.file(trashed.place)?.size !== trashed.record.size || !placement.isFree(to)) continue;
    placement.given.add(fold(to));
    steps.push({ op: 'restore', file, path: to });
  }
  return steps.length > 0 ? [{ reason: 'trashed', steps }] : [];
};
