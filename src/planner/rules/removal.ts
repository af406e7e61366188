import { AUDIO, filesOf } from '../../library/ledger.js';
import type { Step } from '../../plan/plan.js';
import type { Rule } from './rule.js';

/** A pruned episode's files go: sidecars first, so that none is left behind with no episode to lead to it. */
export const removalWork: Rule = ({ entry, file: audio, goes }, { disk }) => {
  if (!goes) return [];
  const sidecars = (entry ? filesOf(entry) : []).filter(([file, record]) => file !== AUDIO && disk.isUnaltered(record));
  const steps = sidecars.map(([file, { path }]): Step => ({ op: 'remove', file, path }));
  if (audio) steps.push({ op: 'remove', path: audio.path });
  return steps.length > 0 ? [{ reason: 'unwanted', steps }] : [];
};
