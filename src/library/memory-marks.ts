import type { Feed, Item } from '../feed/feed.js';
import { checksumOf } from '../text/hash.js';
import { withoutQuery } from '../text/url.js';
import { transcriptFiles } from './layout.js';
import { COVER_TYPES, type CoverType, type EpisodeMemory } from './memory.js';

// A mark is the `remembered` of a ledger entry. It tells what the memory was made from and what it offers,
// so that an idle run need not read the memory. A mark is recorded only once what it states is on the disk.

/** Stands for the source of a memory that was not made from the feed. */
export const NO_SOURCE = '-';

/** Changes when anything that is remembered of the item does, but for the signatures in its URLs. */
function sourceOfItem(item: Item): string {
  const { guidHash, link, detailsSum, image = '', chaptersUrl = '', transcripts = [] } = item;
  const urls = [image, chaptersUrl, ...transcripts.map(({ url }) => url)].map(withoutQuery);
  return checksumOf(`${guidHash} ${link} ${detailsSum} ${urls}`);
}

/** An episode's mark: its source, then the sidecars that can be made from its memory. */
export function episodeMark(item: Item | undefined, memory: EpisodeMemory): string {
  const offers = [
    ...(memory.notes ? ['notes'] : []),
    ...(memory.chapters ? ['chapters'] : []),
    ...(memory.chaptersUrl && !memory.chapters ? ['chapters-url'] : []),
    ...transcriptFiles(memory).keys(),
  ];
  return [item ? sourceOfItem(item) : NO_SOURCE, ...offers].join(' ');
}

export function isEpisodeRemembered(mark: string | undefined, item: Item | undefined): boolean {
  return typeof mark === 'string' && (!item || mark.startsWith(sourceOfItem(item)));
}

/** The sidecars that an episode's memory can give, with or without a request. */
export function offersIn(mark: string | undefined, mayFetch: boolean): string[] {
  const offers = typeof mark === 'string' ? mark.split(' ').slice(1) : [];
  if (mayFetch) return offers.map((offer) => (offer === 'chapters-url' ? 'chapters' : offer));
  return offers.filter((offer) => offer === 'notes' || offer === 'chapters');
}

export interface PodcastMark {
  /** Absent as long as nothing was ever remembered from the feed. */
  source?: string | undefined;
  isPrivate: boolean;
  isSerial: boolean;
  /** The size of its two files together, by which their loss shows. */
  bytes: number;
  cover?: { type: CoverType; source: string; bytes: number } | undefined;
}

export function sourceOfFeed(feed: Feed): string {
  const { title, description, language, author, website, guid, explicit, categories, serial, image = '' } = feed;
  const said = [title, description, language, author, website, guid, explicit, categories, serial, withoutQuery(image)];
  return checksumOf(JSON.stringify(said));
}

export function formatPodcastMark({ source = NO_SOURCE, isPrivate, isSerial, bytes, cover }: PodcastMark): string {
  const words = [source, isPrivate ? 'private' : 'public', isSerial ? 'serial' : 'episodic', bytes];
  return [...words, ...(cover ? [cover.type, cover.source, cover.bytes] : [])].join(' ');
}

export function parsePodcastMark(mark: string | undefined): PodcastMark | undefined {
  if (typeof mark !== 'string') return undefined;
  const [source, privacy, order, bytes, coverType, coverSource = NO_SOURCE, coverBytes] = mark.split(' ');
  const type = COVER_TYPES.find((each) => each === coverType);
  return {
    source: source === NO_SOURCE ? undefined : source,
    isPrivate: privacy === 'private',
    isSerial: order === 'serial',
    bytes: Number(bytes),
    cover: type && { type, source: coverSource, bytes: Number(coverBytes) },
  };
}
