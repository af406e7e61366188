import { newestFirst } from '../config/selection.js';
import type { Placed } from './episode.js';
import type { Planned } from './planner.js';

export type EpisodeState = 'held' | 'damaged' | 'missing' | 'partial' | 'left-out' | 'skipped' | 'deleted' | 'trashed';

export interface ListedEpisode {
  id: string;
  title: string;
  date: string | undefined;
  seconds: number | undefined;
  bytes: number | undefined;
  state: EpisodeState;
  /** The setting that leaves it out. */
  leftOut: string | undefined;
  /** Its file in the library, if it has one. */
  path: string | undefined;
  /** The feed no longer lists it. */
  dropped: boolean;
}

export interface ListedPodcast {
  id: string;
  title: string;
  source: string | undefined;
  error: string | undefined;
  episodes: ListedEpisode[];
}

function stateOf({ file, leftOut, isInTrash, staysGone, partBytes }: Placed): EpisodeState {
  if (file && file.claim !== 'adoptable') return /truncated|damaged/.test(file.condition) ? 'damaged' : 'held';
  if (isInTrash) return 'trashed';
  if (leftOut === 'skip') return 'skipped';
  if (staysGone) return 'deleted';
  if (leftOut) return 'left-out';
  return partBytes ? 'partial' : 'missing';
}

function listed(episode: Placed): ListedEpisode {
  const { id, facts, file, leftOut } = episode;
  const { title, date, seconds, length, dropped = false } = facts;
  const path = file?.claim === 'adoptable' ? undefined : file?.path;
  return { id, title, date, seconds, bytes: file?.size ?? length, state: stateOf(episode), leftOut, path, dropped };
}

/** A podcast's episodes, newest first, but for those that are neither in the feed nor anywhere in the library. */
export function listingOf({ plan: { id, title, source, error }, episodes }: Planned): ListedPodcast {
  const known = episodes.filter(({ item, file, isInTrash, staysGone }) => item || file || isInTrash || staysGone);
  return { id, title, source, error, episodes: newestFirst(known, ({ facts }) => facts).map(listed) };
}
