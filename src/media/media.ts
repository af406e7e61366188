import { type Failed, refuse } from '../failure/failure.js';
import type { Piece, Span } from '../world/protocol.js';
import type { Container } from './formats.js';

/** Logic that asks for the spans of a file that it needs, and so works on any size in bounded memory. */
export type Reader<T> = Generator<Span, T, Uint8Array>;

export interface Chapter {
  startMs: number;
  title: string;
}

export interface Picture {
  type: 'image/jpeg' | 'image/png';
  bytes: Uint8Array;
}

export interface TagFields {
  episodeId: string;
  podcastId: string;
  /** Set by `splice`, like the next. */
  stamp?: string;
  /** Whether the file's `guid` and `feedUrl` go even if none is given. */
  dropsAddresses?: boolean;
  title?: string;
  album?: string;
  artist?: string;
  /** The podcast's author, by which players keep its episodes together. */
  albumArtist?: string;
  /** YYYY-MM-DD */
  date?: string;
  /** May be fractional; a track number is its whole part. */
  episode?: number;
  season?: number;
  genre?: string;
  description?: string;
  subtitle?: string;
  /** As the feed gives it, such as `en-us`. */
  language?: string;
  episodeType?: 'full' | 'trailer' | 'bonus';
  podcastType?: 'episodic' | 'serial';
  /** The item's guid. Like `feedUrl`, it is not to be given for a private feed. */
  guid?: string;
  feedUrl?: string;
  cover?: Picture;
  /** Used only if the file has none of its own. */
  chapters?: Chapter[];
}

export const OWN_NAMES = {
  episodeId: 'SEANCE_EPISODE_ID',
  podcastId: 'SEANCE_PODCAST_ID',
  stamp: 'SEANCE_STAMP',
} as const;
/** The description of the picture that we add, so that tagging again replaces it and no other. */
export const COVER_LABEL = 'Cover (Seance)';

export type FoundTags = Partial<
  Omit<TagFields, 'dropsAddresses' | 'cover' | 'chapters' | 'subtitle' | 'language' | 'episodeType' | 'podcastType'>
>;

/** What a file's headers say. */
export interface Inspection {
  size: number;
  container: Container | undefined;
  /** The part that tagging leaves as it is. */
  audio: Span;
  /** For Ogg, whose audio pages get new numbers when the tag's size changes. */
  firstPage?: { serial: number; sequence: number };
  tags: FoundTags;
  /** How long it plays, where its headers tell. Those of a cut file may still tell the whole length. */
  seconds?: number;
  hasChapters: boolean;
  /** The container's own structure shows that the file ends too soon. */
  isCut: boolean;
  canTag: boolean;
  /** Why a file of a kind that is usually tagged cannot be. */
  obstacle?: string;
}

/** An inspection with the parsed headers that tagging needs, if the file can be tagged. */
export type WithHeaders<Headers> = Inspection & { headers?: Headers };

/** Our own fields, under the names that every container holds them by. */
export function ownFields(fields: TagFields): [name: string, value: string][] {
  return [
    [OWN_NAMES.episodeId, fields.episodeId],
    [OWN_NAMES.podcastId, fields.podcastId],
    [OWN_NAMES.stamp, fields.stamp ?? ''],
  ];
}

/** The fields that no container has a place for, under the names that Audiobookshelf reads. */
export function typeFields({ episodeType, podcastType }: TagFields): [name: string, value: string][] {
  const named = Object.entries({ 'episode-type': episodeType, 'podcast-type': podcastType });
  return named.flatMap(([name, value]): [string, string][] => (value ? [[name, value]] : []));
}

/** A duration in whole seconds, unless the headers gave nonsense. */
export function wholeSeconds(seconds: number): number | undefined {
  return Number.isFinite(seconds) && seconds > 0 ? Math.max(1, Math.round(seconds)) : undefined;
}

/** The number in a field such as `7` or `7/12`. */
export function positionIn(text: string | undefined): number | undefined {
  const digits = /^\d{1,15}/.exec(text ?? '')?.[0];
  return digits ? Number(digits) : undefined;
}

export function untaggable(why: string): Failed {
  return refuse(why, 'It is kept as the publisher sent it.');
}

export function opaque(container: Container | undefined, size: number, obstacle?: string): Inspection {
  return {
    container,
    size,
    audio: { start: 0, end: size },
    tags: {},
    hasChapters: false,
    isCut: false,
    canTag: false,
    obstacle,
  };
}

export function sizeOf(pieces: Piece[]): number {
  return pieces.reduce(
    (size, piece) => size + (piece instanceof Uint8Array ? piece.length : piece.end - piece.start),
    0,
  );
}

/** Whether `bytes` ends with `part`, which is how each container ends a picture. */
export function endsWith(bytes: Uint8Array, part: Uint8Array): boolean {
  return bytes.length >= part.length && Buffer.compare(bytes.subarray(bytes.length - part.length), part) === 0;
}

export function uint32(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value, index * 4);
  return bytes;
}
