import type { Rule } from './rule.js';

/** A file that the ledger does not know yet is recorded. */
export const claimWork: Rule = ({ file }) => {
  if (!file?.claim) return [];
  const keep = file.condition === 'edited' || undefined;
  const outside = file.outside === undefined ? undefined : true;
  return [{ reason: file.claim, steps: [{ op: 'adopt', from: file.outside ?? file.path, keep, outside }] }];
};
