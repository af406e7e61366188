import type { Podcast } from '../config/config.js';
import type { Feed, Item } from '../feed/feed.js';
import type { Condition } from '../library/condition.js';
import type { EpisodeEntry, Facts, Ledger } from '../library/ledger.js';
import type { Evidence } from './evidence.js';
import type { Owners } from './owners.js';

/** A configured podcast, joined to its history and its feed. */
export interface Show {
  podcast: Podcast;
  id: string;
  name: string;
  firstName: string | undefined;
  /** A hash of the template and the name. Files move when it changes, and only then. */
  layout: string;
  feed: Feed | undefined;
  /** The feed failed, in whole or part. `feed` may then be an old copy. */
  error: string | undefined;
  warnings: string[];
}

/** All that the planner knows. */
export interface Scene {
  nowMs: number;
  ledger: Ledger;
  disk: Evidence;
  owners: Owners;
}

/** An episode's file in the library. */
export interface Holding {
  path: string;
  size: number;
  condition: Condition;
  layout: string | undefined;
  /** Set for a file that the ledger does not know yet. */
  claim?: 'unrecorded' | 'adoptable';
}

/** An episode of the feed, the ledger or both, as the planning rules fill it in. */
export interface Draft {
  id: string;
  facts: Facts;
  item?: Item | undefined;
  entry?: EpisodeEntry | undefined;
  holding?: Holding | undefined;
  /** The bytes of an unfinished download. */
  partBytes?: number;
  /** The setting that leaves it out of the selection. */
  leftOut?: string | undefined;
  /** It is to be downloaded. */
  fetches?: boolean;
  /** Its files are to be removed. */
  goes?: boolean;
  /** Where its audio belongs. */
  path?: string;
}
