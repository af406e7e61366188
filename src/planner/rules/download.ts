import type { Placed } from '../episode.js';
import type { Rule, RuleInput } from './rule.js';
import { tagSteps } from './tags.js';

function reasonFor({ id, file, partBytes }: Placed, { again }: RuleInput): string {
  if (file) return again.has(id) ? 'requested' : file.condition;
  return partBytes ? 'partial' : 'missing';
}

export const downloadWork: Rule = (episode, input) => {
  if (!episode.fetches) return [];
  const download = { op: 'download', offset: episode.partBytes ?? 0, compare: episode.suspects } as const;
  return [{ reason: reasonFor(episode, input), steps: [download, ...tagSteps(episode, input), { op: 'publish' }] }];
};
