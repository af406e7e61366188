import type { Transcript } from '../feed/feed.js';
import type { Chapter } from '../media/media.js';
import { sniffPicture } from '../media/sniff.js';
import { idOf } from '../text/hash.js';
import { STATE_FOLDER } from './layout.js';

// The memory is what feeds said of the episodes that the library holds, kept for when they say it no longer.
// It is apart from the ledger, which every run reads whole. A private podcast's has no address, guid or secret.
// All of its text is the publisher's, and is to be escaped wherever it is shown.

export const MEMORY_FOLDER = `${STATE_FOLDER}/memory`;

export const COVER_TYPES = ['jpg', 'png', 'gif', 'webp'] as const;
export type CoverType = (typeof COVER_TYPES)[number];

export interface PodcastMemory {
  /** The feed's own title. The podcast's name is in the ledger. */
  title?: string | undefined;
  /** Plain text. */
  description?: string | undefined;
  language?: string | undefined;
  author?: string | undefined;
  website?: string | undefined;
  guid?: string | undefined;
  explicit?: boolean | undefined;
  categories?: string[] | undefined;
  /** It is meant to be heard from the first episode on. */
  serial?: boolean | undefined;
  /** Where the cover was published. */
  image?: string | undefined;
  /** The type of our copy of the cover, if there is one. */
  cover?: CoverType | undefined;
}

/** Title, date, number and the other facts of an episode are in the ledger. */
export interface EpisodeMemory {
  /** HTML, as published, or text with no markup in it. */
  notes?: string | undefined;
  subtitle?: string | undefined;
  guid?: string | undefined;
  website?: string | undefined;
  chapters?: Chapter[] | undefined;
  /** Where the audio, the picture, the chapters and the transcripts were published. */
  url?: string | undefined;
  image?: string | undefined;
  chaptersUrl?: string | undefined;
  transcripts?: Transcript[] | undefined;
}

/** A field that the feed has left blank since keeps what it had. */
export function merged<T extends object>(earlier: T | undefined, later: T | undefined): Partial<T> {
  const fields: Partial<T> = { ...earlier };
  for (const name in later) if (later[name] !== undefined && later[name] !== '') fields[name] = later[name];
  return fields;
}

/** The fields that are new or different, if there are any. */
export function changesFrom(earlier: EpisodeMemory, later: EpisodeMemory): EpisodeMemory | undefined {
  const changes = Object.entries(later).filter(
    ([name, value]) => value !== undefined && JSON.stringify(value) !== JSON.stringify(Reflect.get(earlier, name)),
  );
  return changes.length > 0 ? Object.fromEntries(changes) : undefined;
}

/** Plain text as notes, which are read as HTML. */
export function notesFromText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}

export function coverTypeOf(bytes: Uint8Array): CoverType | undefined {
  const subtype = sniffPicture(bytes)?.slice('image/'.length).replace('jpeg', 'jpg');
  return COVER_TYPES.find((type) => type === subtype);
}

export function podcastMemoryPath(podcastId: string): string {
  return `${MEMORY_FOLDER}/${idOf(podcastId)}.json`;
}

export function episodeMemoryPath(podcastId: string): string {
  return `${MEMORY_FOLDER}/${idOf(podcastId)}.jsonl`;
}

export function coverMemoryPath(podcastId: string, type: CoverType): string {
  return `${MEMORY_FOLDER}/${idOf(podcastId)}.${type}`;
}
