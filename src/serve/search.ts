import { setImmediate as breathe } from 'node:timers/promises';
import type { Episode, Listing } from './listing.js';
import { searchForm, wordsOf } from './page/words.js';
import type { Visit } from './visit.js';

function patternOf(word: string): RegExp {
  return new RegExp(word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i');
}

function mentions(notes: string, patterns: RegExp[]): boolean {
  if (!patterns.every((pattern) => pattern.test(notes))) return false;
  const text = notes.replace(/<[^<>]*>/g, ' ');
  return patterns.every((pattern) => pattern.test(text));
}

/** The episodes that have every word: those whose title, author and podcast do, and apart, those that need their notes. */
export async function search(
  { details, reply }: Visit,
  listings: Listing[],
  query: string,
): Promise<{ byName: Episode[]; byNotes: Episode[] }> {
  const words = wordsOf(query).map((word) => ({ form: searchForm(word), pattern: patternOf(word) }));
  const [byName, byNotes]: [Episode[], Episode[]] = [[], []];
  for (const { podcast, episodes } of listings) {
    await breathe();
    // Someone who is still typing has already asked again.
    if (reply.isAbandoned) break;
    const memory = details.memoryOf(podcast);
    for (const episode of episodes) {
      const { title, author = '', episode: id } = episode.entry;
      const names = searchForm(`${title} ${author} ${podcast.name}`);
      const lacking = words.filter(({ form }) => !names.includes(form)).map(({ pattern }) => pattern);
      if (lacking.length === 0) byName.push(episode);
      else if (mentions(memory.get(id)?.notes ?? '', lacking)) byNotes.push(episode);
    }
  }
  return { byName, byNotes };
}
