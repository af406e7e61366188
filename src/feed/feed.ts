import type { Chapter } from '../media/media.js';

export const EPISODE_TYPES = ['full', 'trailer', 'bonus'] as const;
export type EpisodeType = (typeof EPISODE_TYPES)[number];

export interface Enclosure {
  url: string;
  type?: string;
  /** What the feed claims, which is only a hint. */
  bytes?: number;
}

export interface Transcript {
  url: string;
  type?: string;
  language?: string;
}

export interface Item {
  guid?: string;
  /** Hashes of the guid, and of the first URL with no query. Taken here so that they are cached with the feed. */
  guidHash?: string;
  link: string;
  title: string;
  /** ISO 8601, in the feed's own offset. */
  date?: string;
  /** Never empty. */
  enclosures: Enclosure[];
  author?: string;
  season?: number;
  number?: number;
  type?: EpisodeType;
  seconds?: number;
  image?: string;
  chaptersUrl?: string;
  transcripts?: Transcript[];
  hasNotes?: true;
  listsChapters?: true;
}

/** The bulky part of an item, kept apart because only an episode with work to do needs it. */
export interface ItemDetails {
  /** HTML or plain text, as published. */
  notes?: string;
  website?: string;
  chapters?: Chapter[];
}

export interface Feed {
  title: string;
  guid?: string;
  author?: string;
  image?: string;
  serial?: true;
  newUrl?: string;
  nextPage?: string;
  items: Item[];
  warnings: string[];
}

export interface ParsedFeed {
  feed: Feed;
  /** One for each item, in the same order. */
  details: ItemDetails[];
}
