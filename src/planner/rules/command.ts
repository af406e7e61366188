import type { Rule } from './rule.js';

/** `afterDownload` runs after each download, and again until it has succeeded. */
export const commandWork: Rule = ({ fetches, file, entry, goes }, { podcast }) => {
  const isDue = fetches || (file && entry?.commandDue && !goes);
  return podcast.afterDownload && isDue ? [{ reason: 'command-due', steps: [{ op: 'run' }] }] : [];
};
