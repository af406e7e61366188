import type { Privacy } from '../failure/explain.js';
import type { EpisodeType } from '../feed/feed.js';
import type { Headers } from '../world/http-protocol.js';

/** What `sidecars: true` stands for. */
export const USUAL_SIDECAR_KINDS = ['cover', 'transcripts', 'chapters', 'notes', 'metadata'] as const;
export const SIDECAR_KINDS = [...USUAL_SIDECAR_KINDS, 'podcast-metadata'] as const;
export type SidecarKind = (typeof SIDECAR_KINDS)[number];

/** A calendar day, or an age counted back from now. */
export type Moment = { day: string } | { ageMs: number };

export interface Selection {
  latest?: number;
  since?: Moment;
  until?: Moment;
  match?: RegExp[];
  exclude?: RegExp[];
  seasons?: number[];
  types?: EpisodeType[];
  minDurationMs?: number;
}

/** One entry of `podcasts`, with the defaults filled in. */
export interface Podcast extends Privacy {
  /** Names this entry in plans, without showing its address. */
  source: string;
  /** Names the feed in the ledger. Entries with the same address share it. */
  feedId: string;
  /** The address as the config has it, before variables are read. */
  written: string;
  feed: { url: string } | { path: string };
  name: string | undefined;
  credentials: { origin: string; headers: Headers } | undefined;
  userAgent: string;
  template: string;
  selection: Selection;
  prefer: string[];
  prune: boolean;
  deleted: 'restore' | 'skip';
  adopt: boolean;
  /** Another tool's folder, as an absolute path, where `adopt` names one. */
  adoptFrom: string | undefined;
  /** Where that tool keeps its audio, if its own files do not say. */
  adoptAudio: string | undefined;
  paused: boolean;
  /** The ids of episodes that are wanted whatever the selection says, and of those that are never fetched. */
  include: ReadonlySet<string>;
  skip: ReadonlySet<string>;
  fileTime: 'downloaded' | 'published';
  tags: boolean;
  embedCover: boolean;
  sidecars: readonly SidecarKind[];
  playlist: boolean;
  afterDownload: string[] | undefined;
}

export interface NetworkSettings {
  retries: number;
  perHost: number;
  /** 0 for never. */
  stallMs: number;
  /** 0 for no limit. */
  bytesPerSecond: number;
}

export interface Config {
  file: string;
  library: string;
  homeFolder: string;
  /** Nothing, for a user with no home folder. */
  cacheFolder: string | undefined;
  concurrency: number;
  /** Whether the user chose `concurrency`, which then bounds the checking of feeds too. */
  isConcurrencySet: boolean;
  /** How long the trash keeps a file; 0 for no trash. */
  trashMs: number;
  afterSync: string[] | undefined;
  network: NetworkSettings;
  podcasts: Podcast[];
}
