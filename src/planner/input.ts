import type { Podcast } from '../config/config.js';
import type { Selector } from '../config/selection.js';
import type { Feed } from '../feed/feed.js';
import type { Ledger } from '../library/ledger.js';
import type { Foreign } from './adoption/foreign.js';
import type { Contents } from './contents.js';
import type { Evidence } from './evidence.js';
import type { Owners } from './owners.js';

/** A podcast's feed, as the survey found it. */
export interface Reading {
  podcast: Podcast;
  feed: Feed | undefined;
  /** The feed failed, in whole or part. `feed` may then be an old copy. */
  error: string | undefined;
  warnings: string[];
}

/** What the planner knows of the library as a whole. */
export interface LibraryInput {
  nowMs: number;
  ledger: Ledger;
  disk: Evidence;
  owners: Owners;
  /** The histories that another config still has, by id, each with that config's path. */
  others: ReadonlyMap<string, string>;
}

/** A configured podcast with its feed, its history's id and its name. */
export interface Settled extends Reading {
  id: string;
  name: string;
  firstName: string | undefined;
  /** A hash of the template and the name. Files move when it changes, and only then. */
  layout: string;
  /** Why nothing can be planned for it, and the way out. */
  refusal?: string | undefined;
}

/** All that the planner knows while it plans one podcast. */
export interface PodcastInput extends LibraryInput, Settled, Selector {
  /** The ids of held episodes to fetch anew. */
  again: ReadonlySet<string>;
  /** What the feed and the memory say of each episode. Given only with `--retag`, since it is slow to read. */
  contents?: Contents | undefined;
  /** What another tool has of it. Given only with `adopt` on. */
  foreign?: Foreign | undefined;
  /** Adds a warning to the podcast's plan. */
  warn(message: string): void;
}

/** A feed that failed or came back empty says nothing about what is still listed or wanted. */
export function hasWholeFeed({ feed, error }: Reading): boolean {
  return error === undefined && (feed?.items.length ?? 0) > 0;
}

/** Whether the library may hold files of this podcast that the ledger has lost. */
export function mayHaveLostEntries({ ledger, id }: PodcastInput): boolean {
  return ledger.episodesOf(id).size === 0 || ledger.podcasts.get(id)?.incomplete === true;
}
