import type { Rule } from './rule.js';

/** Audio follows a change of `path` or `name`. A file from outside the library is copied straight to its place. */
export const moveWork: Rule = ({ file, path }) => {
  if (!file || !path || file.path === path || file.outside !== undefined) return [];
  return [{ reason: 'relocated', steps: [{ op: 'move', from: file.path, to: path }] }];
};
