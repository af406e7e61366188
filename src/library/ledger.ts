import type { EpisodeType } from '../feed/feed.js';

/** What is remembered of an episode, so that it can be selected, named and recognised once the feed drops it. */
export interface Facts {
  title: string;
  date?: string | undefined;
  season?: number | undefined;
  number?: number | undefined;
  type?: EpisodeType | undefined;
  seconds?: number | undefined;
  author?: string | undefined;
  /** Its identity in the feed today, where that is no longer its id. */
  key?: string | undefined;
  /** A hash of its URL, query aside. */
  link?: string | undefined;
  /** Hashes of its URL's query parameters, as they were first seen. */
  query?: string | undefined;
  /** Its size in bytes, as the feed states it. */
  length?: number | undefined;
  /** The feed no longer lists it. */
  dropped?: true | undefined;
}

export function factsOf(facts: Facts): Facts {
  const { title, date, season, number, type, seconds, author, key, link, query, length, dropped } = facts;
  return { title, date, season, number, type, seconds, author, key, link, query, length, dropped };
}

/** The facts that a selection goes by. */
export type SelectionFacts = Pick<Facts, 'title' | 'date' | 'season' | 'type' | 'seconds'>;

export function selectionFactsOf({ title, date, season, type, seconds }: SelectionFacts): SelectionFacts {
  return { title, date, season, type, seconds };
}

/** An undated episode counts as the oldest. */
export function timeOf({ date }: Pick<Facts, 'date'>): number {
  return (date && Date.parse(date)) || Number.MIN_SAFE_INTEGER;
}

export function sameFacts(a: Facts, b: Facts): boolean {
  const isSameEpisode = a.title === b.title && a.date === b.date && a.key === b.key && a.link === b.link;
  return (
    isSameEpisode &&
    a.season === b.season &&
    a.number === b.number &&
    a.type === b.type &&
    a.seconds === b.seconds &&
    a.author === b.author &&
    a.query === b.query &&
    a.length === b.length &&
    a.dropped === b.dropped
  );
}

export interface FileRecord {
  path: string;
  size: number;
  checksum: string;
  modifiedMs: number;
  /** For a sidecar, a hash of what it was made from. */
  source?: string | undefined;
  /** The user has changed it, so it is never rewritten or removed. */
  edited?: true | undefined;
  /** What `afterDownload` made of it. */
  processed?: { size: number; checksum: string } | undefined;
  /** `verify` found it damaged while it had this modification time and size. */
  damagedMs?: number | undefined;
  damagedSize?: number | undefined;
}

/** A cover, a sidecar or a repair that could not be had. */
export interface FailedFetch {
  source: string;
  atMs: number;
  tries: number;
  transient: boolean;
}

export interface Tagged {
  /** A checksum of the title. */
  title: string;
  /** Whether the feed offered them at the time. */
  cover?: true | undefined;
  chapters?: true | undefined;
  miss?: FailedFetch | undefined;
  /** A checksum of the fields that it was made from. */
  source?: string | undefined;
}

export interface AudioRecord extends FileRecord {
  /** A hash of the template and podcast name that gave the path. */
  layout: string;
  /** A checksum of the first bytes, which a truncated file keeps and a rewritten one does not. */
  head: string;
  audioBytes: number;
  audioChecksum: string;
  /** For Ogg, the number of the first audio page. */
  firstPage?: number | undefined;
  tagged?: Tagged | undefined;
  untaggable?: true | undefined;
}

/** Our tag at the start of a download, in the place of the publisher's. */
export interface EarlyTag {
  ours: number;
  theirs: number;
  /** A checksum of the fields that it was made from. */
  source: string;
  tagged: Tagged;
}

/** What identifies the file that a partial download belongs to. */
export interface PartialDownload {
  totalBytes?: number | undefined;
  etag?: string | undefined;
  lastModified?: string | undefined;
  lead?: EarlyTag | undefined;
}

/** How much of the host's file a download of this size stands for. With `tags` off, one that we tagged is no use. */
export function receivedBytes({ lead }: PartialDownload, size: number, tags: boolean): number {
  if (!lead) return size;
  return tags && size > lead.ours ? size - lead.ours + lead.theirs : 0;
}

interface Owner {
  podcast: string;
  /** Sums up what the library remembers of it, so that an idle run need not look. */
  remembered?: string | undefined;
  sidecars?: Record<string, FileRecord | undefined> | undefined;
  misses?: Record<string, FailedFetch | undefined> | undefined;
}

export interface PodcastEntry extends Owner {
  episode?: undefined;
  feed: string;
  name: string;
  /** Its name when the config gives none. */
  firstName?: string | undefined;
  guid?: string | undefined;
  error?: string | undefined;
  /** The episode that `error` is about, if it is about one. */
  errorEpisode?: string | undefined;
  /** The config that it belongs to: that file's path from the library, and a hash of the machine's name. */
  config?: { path: string; machine: string } | undefined;
  /** Hashes of that config entry's template and name, and of its selection. */
  layout?: string | undefined;
  selection?: string | undefined;
  prunes?: boolean | undefined;
  /** Its config has been applied without it. */
  left?: true | undefined;
  /** Lines of the ledger were lost, so the library may hold more of it than is listed. */
  incomplete?: true | undefined;
}

/** A pruned file, and where in the trash it lies. */
export interface TrashedFile {
  place: string;
  record: FileRecord & Partial<AudioRecord>;
}

export interface EpisodeEntry extends Owner, Facts {
  episode: string;
  audio?: AudioRecord | undefined;
  partial?: PartialDownload | undefined;
  commandDue?: true | undefined;
  /** We removed it. A file that still carries its id is then the user's copy. */
  pruned?: true | undefined;
  /** By the file's name in the entry: `audio`, or a sidecar's. */
  trashed?: Record<string, TrashedFile | undefined> | undefined;
  /** It was deleted in another tool, or taken away by `afterDownload`, and stays gone unless it is included. */
  declined?: true | undefined;
  /** Its facts when it was fetched, where the feed has changed them since. Pruning needs these to agree. */
  original?: SelectionFacts | undefined;
  /** It is only another listing of this episode, as its audio proved. */
  sameAs?: string | undefined;
  /** That listing had the episode's title and URL (`drifts`), its title and date (`moves`), or neither, nor its guid (`stranger`). */
  kinship?: 'drifts' | 'moves' | 'stranger' | undefined;
  /** A hash of the other tool's file that it was adopted from. */
  origin?: string | undefined;
}

export type Entry = PodcastEntry | EpisodeEntry;

/** A rename, or with no `to` a removal, that is about to happen. `entry` is true once it has. */
export interface Intent {
  from: string;
  to?: string | undefined;
  /** What `to` must then hold, for a new file. */
  checksum?: string | undefined;
  /** Where `from` is a copy that stands in for a rename: the file that it was made from, which goes afterwards. */
  original?: { path: string; size: number; modifiedMs: number } | undefined;
  entry: Entry;
}

/** Stands for the episode itself among its files. */
export const AUDIO = 'audio';

export function fileOf(entry: Entry | undefined, file: string): FileRecord | undefined {
  if (file !== AUDIO) return entry?.sidecars?.[file];
  return entry?.episode === undefined ? undefined : entry.audio;
}

export function filesOf(entry: Entry): [file: string, record: FileRecord][] {
  return [...Object.keys(entry.sidecars ?? {}), AUDIO].flatMap((file) => {
    const record = fileOf(entry, file);
    return record ? [[file, record]] : [];
  });
}

/** The entry with one file's record changed, or with no `change`, gone. */
export function withFile(entry: Entry, file: string, change: Partial<AudioRecord> | undefined): Entry {
  if (file === AUDIO && entry.episode !== undefined)
    return { ...entry, audio: change && entry.audio && { ...entry.audio, ...change } };
  const record = entry.sidecars?.[file];
  return { ...entry, sidecars: { ...entry.sidecars, [file]: change && record && { ...record, ...change } } };
}

const NO_EPISODES: ReadonlyMap<string, EpisodeEntry> = new Map();

/** Which files are ours. It is a memory of the disk, and the disk overrules it. */
export class Ledger {
  readonly podcasts = new Map<string, PodcastEntry>();
  private readonly episodes = new Map<string, Map<string, EpisodeEntry>>();

  episodesOf(podcastId: string): ReadonlyMap<string, EpisodeEntry> {
    return this.episodes.get(podcastId) ?? NO_EPISODES;
  }

  get(podcastId: string, episodeId: string | undefined): Entry | undefined {
    return episodeId === undefined ? this.podcasts.get(podcastId) : this.episodesOf(podcastId).get(episodeId);
  }

  set(entry: Entry): void {
    if (entry.episode === undefined) {
      this.podcasts.set(entry.podcast, entry);
      return;
    }
    const episodes = this.episodes.get(entry.podcast) ?? new Map<string, EpisodeEntry>();
    episodes.set(entry.episode, entry);
    this.episodes.set(entry.podcast, episodes);
  }

  *entries(): Generator<Entry> {
    yield* this.podcasts.values();
    for (const episodes of this.episodes.values()) yield* episodes.values();
  }

  get size(): number {
    return [...this.episodes.values()].reduce((size, episodes) => size + episodes.size, this.podcasts.size);
  }
}
