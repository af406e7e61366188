import { count } from '../text/quantity.js';
import { oneLine } from '../text/safe.js';

interface WithUnmatched {
  unmatched?: string[] | undefined;
}

/** What a plan or a status says of the audio that adoption leaves: a heading, then the files if all are to be shown. */
export function unmatchedOf(
  whole: WithUnmatched & { podcasts: WithUnmatched[] },
  showAll: boolean,
): { heading: string; files: string[] } | undefined {
  const files = [...whole.podcasts, whole].flatMap(({ unmatched = [] }) => unmatched);
  if (files.length === 0) return undefined;
  const heading = `Left alone: ${count(files.length, 'audio file')} that matched no episode`;
  return showAll
    ? { heading: `${heading}:`, files: files.map(oneLine) }
    : { heading: `${heading} (--all lists them).`, files: [] };
}

export function unmatchedLines(...args: Parameters<typeof unmatchedOf>): string[] {
  const { heading, files = [] } = unmatchedOf(...args) ?? {};
  return heading ? [heading, ...files.map((file) => `  ${file}`)] : [];
}
