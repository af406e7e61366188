import type { Item } from '../feed/feed.js';
import type { Condition } from '../library/condition.js';
import type { EpisodeEntry, Facts } from '../library/ledger.js';

// An episode as each stage of the planner leaves it. A stage takes one of these types and returns the next.

/** An episode of the feed, the ledger or both. */
export interface Identified {
  readonly id: string;
  readonly facts: Facts;
  readonly item?: Item | undefined;
  readonly entry?: EpisodeEntry | undefined;
  /** For an item that no entry surely is, the episodes that it might be. Its audio will decide. */
  readonly suspects?: string[] | undefined;
  /** What the publisher has changed of its guid, URL and date. */
  readonly changed?: string[] | undefined;
}

/** An episode's audio on disk. */
export interface HeldFile {
  readonly path: string;
  readonly size: number;
  readonly condition: Condition;
  readonly layout: string | undefined;
  /** Set for a file that the ledger does not know yet. */
  readonly claim?: 'unrecorded' | 'adoptable' | undefined;
  /** For a file to copy from outside the library, its path in the `adopt` folder. `path` is then absolute. */
  readonly outside?: string | undefined;
}

/** With what the disk has of it. */
export interface Located extends Identified {
  readonly file?: HeldFile | undefined;
  /** The bytes of an unfinished download. */
  readonly partBytes?: number | undefined;
  readonly isInTrash?: boolean | undefined;
  /** It was deleted on purpose, here or in another tool. */
  readonly staysGone?: boolean | undefined;
}

/** With what the config says of it. */
export interface Selected extends Located {
  /** The setting that leaves it out, if it is not wanted. */
  readonly leftOut: string | undefined;
}

/** With what is to become of its audio. */
export interface Decided extends Selected {
  readonly fetches: boolean;
  /** It comes back from the trash. */
  readonly restores: boolean;
  /** Its files are pruned. */
  readonly goes: boolean;
}

/** With where its audio belongs; nowhere if it never had a file and gets none. */
export interface Placed extends Decided {
  readonly path: string | undefined;
}

export function isFullyDownloaded({ entry, partBytes }: Located): boolean {
  return Boolean(partBytes) && partBytes === entry?.partial?.totalBytes;
}

/** Whether the library has its audio once the plan is carried out. */
export function willBeHeld({ file, fetches, restores, goes }: Decided): boolean {
  return (file !== undefined || fetches || restores) && !goes;
}
