import type { Podcast } from '../config/config.js';
import { maskSecrets } from '../config/secrets.js';
import { type Failed, refuse } from '../failure/failure.js';
import { fold } from '../library/names.js';
import { closest } from '../text/suggest.js';

/** A podcast, as far as it is known before planning. */
export interface Named {
  podcast: Podcast;
  name: string;
  id: string | undefined;
}

export function exactMatches(word: string, podcasts: Named[]): Named[] {
  return podcasts.filter(
    ({ podcast, name, id }) =>
      [id, podcast.source, podcast.written, ...Object.values(podcast.feed)].includes(word) || fold(name) === fold(word),
  );
}

export function ambiguous(
  word: string,
  matches: { name: string; id: string | undefined; podcast?: Podcast }[],
): Failed {
  const list = matches.map(({ name, id, podcast }) => `"${name}" (id ${id ?? podcast?.source})`).join(', ');
  return refuse(`"${maskSecrets(word)}" could be any of ${list}`, 'Give the whole name, the feed URL or the id.');
}

/** The podcasts with this name, address or id; failing that, the only one with the word in its name. */
export function choose(word: string, podcasts: Named[]): Named[] {
  const exact = exactMatches(word, podcasts);
  if (exact.length > 0) return exact;
  const partial = podcasts.filter(({ name }) => word.trim() && fold(name).includes(fold(word)));
  if (partial.length === 1) return partial;
  if (partial.length > 1) throw ambiguous(word, partial);
  const suggestion = closest(
    word,
    podcasts.map(({ name }) => name),
  );
  throw refuse(
    `No podcast in the config is called "${maskSecrets(word)}"`,
    suggestion ? `Did you mean "${suggestion}"?` : '`seance status` lists them; a feed URL works too.',
  );
}
