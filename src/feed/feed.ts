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
  /** How many different recordings the enclosures hold, if several. Only one is fetched. */
  parts?: number;
  author?: string;
  season?: number;
  /** May be fractional, as in episode 2.5. */
  number?: number;
  type?: EpisodeType;
  seconds?: number;
  image?: string;
  chaptersUrl?: string;
  transcripts?: Transcript[];
  /** Changes when its details do, which shows an edit without reading them. */
  detailsSum?: string;
  hasNotes?: true;
  listsChapters?: true;
}

/** The bulky part of an item, kept apart because only an episode with work to do needs it. */
export interface ItemDetails {
  /** HTML, or text with no markup in it. Read it with `plainText`. */
  notes?: string;
  /** One line of plain text. */
  subtitle?: string;
  website?: string;
  chapters?: Chapter[];
}

export interface Feed {
  title: string;
  guid?: string;
  author?: string;
  /** Plain text, with its line breaks. */
  description?: string;
  /** As the feed gives it, such as `en-us`. */
  language?: string;
  website?: string;
  explicit?: boolean;
  /** Each subcategory follows its category. */
  categories?: string[];
  image?: string;
  serial?: true;
  newUrl?: string;
  nextPage?: string;
  items: Item[];
  warnings: string[];
}

/** What an earlier parse of the same feed gave, so that an item whose bytes have not changed is not read again. */
export interface EarlierParse {
  items: Item[];
  marks: string[];
}

export interface Parse {
  feed: Feed;
  /** Each item's details as a line of bytes, which takes half the memory of strings. */
  detailLines: Buffer[];
  /** One for each item: what a later parse needs to know it again. */
  marks: string[];
  /** For each item that was not read again, its index in the earlier parse. Its details are then left empty. */
  reused: (number | undefined)[];
}
