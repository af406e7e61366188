import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { type EpisodeEntry, filesOf, type Ledger, type PodcastEntry, timeOf } from '../library/ledger.js';
import { folderOf } from '../library/names.js';
import { compareText } from '../text/safe.js';
import { type Located, Locator, stampOf } from './locate.js';

const EPISODES_PER_TURN = 500;

/** An episode whose audio is on disk. */
export interface Episode {
  podcast: PodcastEntry;
  entry: EpisodeEntry;
  audio: Located;
  /** The ledger's names for those of its sidecars that are on disk. */
  sidecars: string[];
  timeMs: number;
}

/** What one podcast has on disk at one moment. */
export interface Listing {
  podcast: PodcastEntry;
  /** Newest first. */
  episodes: Episode[];
  /** A hash of all the above. */
  version: string;
  /** The path of an episode that is left out only because of a link, if there is one. */
  behindLink: string | undefined;
}

export function newestFirst(a: Episode, b: Episode): number {
  if (a.timeMs !== b.timeMs) return a.timeMs < b.timeMs ? 1 : -1;
  return (b.entry.number ?? 0) - (a.entry.number ?? 0) || compareText(a.entry.episode, b.entry.episode);
}

export function locateEpisode(locator: Locator, podcast: PodcastEntry, entry: EpisodeEntry): Episode | undefined {
  const audio = locator.locate(entry.audio);
  // An app would keep an empty file as the episode, and never ask for the repaired one.
  if (!audio?.size) return undefined;
  const sidecars = Object.keys(entry.sidecars ?? {}).filter((file) => locator.locate(entry.sidecars?.[file]));
  return { podcast, entry, audio, sidecars, timeMs: timeOf(entry) };
}

export async function listPodcast(library: string, ledger: Ledger, podcast: PodcastEntry): Promise<Listing> {
  const locator = new Locator(library);
  const episodes: Episode[] = [];
  const version = createHash('sha256').update(podcast.name);
  let seen = 0;
  let behindLink: string | undefined;
  for (const entry of ledger.episodesOf(podcast.podcast).values()) {
    if (++seen % EPISODES_PER_TURN === 0) await breathe();
    const episode = locateEpisode(locator, podcast, entry);
    if (!episode && entry.audio && !behindLink && locator.isBehindLink(entry.audio)) behindLink = entry.audio.path;
    if (!episode) continue;
    episodes.push(episode);
    version.update(JSON.stringify([entry, episode.audio.size, episode.sidecars]));
  }
  return { podcast, episodes: episodes.sort(newestFirst), version: version.digest('hex'), behindLink };
}

/** The folders in which a podcast has files. */
export function foldersOf(ledger: Ledger, podcastId: string): string[] {
  const folders = new Set<string>();
  for (const entry of ledger.episodesOf(podcastId).values())
    for (const [, { path }] of filesOf(entry)) folders.add(folderOf(path));
  return [...folders];
}

/** Changes when a file comes to one of these folders or leaves it. */
export function stampOfFolders(library: string, folders: string[]): string {
  return folders.map((folder) => stampOf(join(library, folder))).join('\n');
}
