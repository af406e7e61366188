import type { Privacy } from '../failure/explain.js';
import type { EpisodeType } from '../feed/feed.js';
import type { Headers } from '../world/protocol.js';

export const SIDECAR_KINDS = ['cover', 'transcripts', 'chapters', 'notes', 'metadata'] as const;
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
  tags: boolean;
  embedCover: boolean;
  sidecars: readonly SidecarKind[];
  playlist: boolean;
  afterDownload: string[] | undefined;
}

export interface NetworkSettings {
  retries: number;
  /** 0 for never. */
  stallMs: number;
  /** 0 for no limit. */
  bytesPerSecond: number;
}

export interface Config {
  file: string;
  library: string;
  cacheFolder: string;
  concurrency: number;
  network: NetworkSettings;
  podcasts: Podcast[];
}
