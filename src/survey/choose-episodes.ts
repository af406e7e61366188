import { maskSecrets } from '../config/secrets.js';
import { type Failed, refuse } from '../failure/failure.js';
import { fold } from '../library/names.js';
import type { ListedEpisode, ListedPodcast } from '../planner/listing.js';
import { count } from '../text/quantity.js';
import { oneLine } from '../text/safe.js';
import { closest } from '../text/suggest.js';

const MAX_CANDIDATES_SHOWN = 20;

/** Nobody types a title's curly quotes or long dashes. */
function asTyped(text: string): string {
  return fold(oneLine(text)).replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replace(/[–—]/g, '-');
}

function ambiguous(word: string, matches: ListedEpisode[]): Failed {
  // The shortest title is the nearest to the word, as "Part 12" is among a hundred from "Part 1200" on.
  const lines = matches
    .toSorted((a, b) => a.title.length - b.title.length)
    .slice(0, MAX_CANDIDATES_SHOWN)
    .map(({ id, date = 'undated', title }) => `  ${id}  ${date.slice(0, 10).padEnd(10)}  ${oneLine(title)}`);
  if (matches.length > lines.length) lines.push(`  … and ${matches.length - lines.length} more`);
  return refuse(
    `"${maskSecrets(word)}" could be any of ${count(matches.length, 'episode')}:\n${lines.join('\n')}`,
    'Give the id, or more of the title, in quotes.',
  );
}

function unknown(word: string, { id, title, error, episodes }: ListedPodcast): Failed {
  const titles = episodes.map((episode) => episode.title);
  const suggestion = closest(word, titles);
  const advice = suggestion ? `Did you mean "${suggestion}"?` : `\`seance episodes ${id}\` lists them.`;
  return refuse(
    `"${title}" has no episode called "${maskSecrets(word)}"`,
    error ? `Its feed failed: ${error}` : advice,
  );
}

/** The episode with this id or title; failing that, the only one with the word in its title. */
function chooseEpisode(word: string, podcast: ListedPodcast): ListedEpisode {
  const typed = asTyped(word);
  const fits: ((episode: ListedEpisode) => boolean)[] = [
    ({ id }) => id === typed,
    ({ title }) => asTyped(title) === typed,
    ({ title }) => typed !== '' && asTyped(title).includes(typed),
  ];
  for (const isFit of fits) {
    const matches = podcast.episodes.filter(isFit);
    if (matches.length > 1) throw ambiguous(word, matches);
    if (matches[0]) return matches[0];
  }
  throw unknown(word, podcast);
}

export function chooseEpisodes(words: readonly string[], podcast: ListedPodcast): ListedEpisode[] {
  return [...new Set(words.map((word) => chooseEpisode(word, podcast)))];
}
