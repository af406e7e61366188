// What another tool has left, as plain data. migrate/ reads it, and the rules in this folder weigh it.

/** An episode as another tool remembers it. */
export interface ForeignEpisode {
  guid?: string | undefined;
  url?: string | undefined;
  title?: string | undefined;
  /** ISO 8601. */
  date?: string | undefined;
  seconds?: number | undefined;
  /** The size of the finished download. */
  bytes?: number | undefined;
}

/** An audio file that the ledger does not know. */
export interface ForeignFile {
  /** Relative to the library; absolute for a file outside it. */
  path: string;
  /** For a file outside the library, its path in the other tool's audio folder. */
  outside?: string | undefined;
  size: number;
  /** See `originOf`. */
  origin: string;
  /** False in a folder that may hold other podcasts too. */
  isInOwnFolder: boolean;
  episode?: ForeignEpisode | undefined;
  /** For a tool that logs URLs and not files: the finished downloads that it would give this name, oldest first. */
  loggedUrls?: readonly string[] | undefined;
  /** The tool says that it is unfinished, or no plan could name it. */
  isUnusable?: boolean | undefined;
}

/** What another tool has of one podcast. */
export interface Foreign {
  files: ForeignFile[];
  /** The files in no podcast's own folder that none has adopted. Podcasts with one `adopt` share this list. */
  elsewhere: readonly ForeignFile[];
  /** The episodes that it has marked as deleted. */
  deleted: ForeignEpisode[];
  /** What it would never fetch again, under the keys of `FETCHED`. With no file left, the user deleted it. */
  fetched: ReadonlySet<string>;
  /** Given a name that is taken, it takes that file for the start of the new download, and appends the rest. */
  appendsOnClash: boolean;
  /** How far this machine's clock is ahead of UTC, in winter and in summer. A tool may date its files by it. */
  zoneOffsetsMs: readonly number[];
  warnings: string[];
  /** Its records cannot be read, so nothing may be downloaded that it might have. */
  error?: string | undefined;
}

export const NOTHING_FOREIGN: Foreign = {
  files: [],
  elsewhere: [],
  deleted: [],
  fetched: new Set(),
  appendsOnClash: false,
  zoneOffsetsMs: [],
  warnings: [],
};

export const FETCHED = {
  url: (url: string) => `url ${url}`,
  guid: (guid: string) => `guid ${guid}`,
  /** `title` is squashed, and `day` counts from 1970. */
  name: (day: number, title: string) => `name ${day} ${title}`,
};
