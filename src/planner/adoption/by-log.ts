import { isMediaName } from '../../media/formats.js';
import { withoutQuery } from '../../text/url.js';
import { linkOf } from './by-record.js';
import type { ForeignFile } from './foreign.js';
import { type Known, statedSizes } from './likeness.js';

/** What a log of URLs says about one file. */
export type LogVerdict<E> =
  /** No finished download of this podcast has that name. */
  | { kind: 'unlogged' }
  /** `episode` is missing if the feed has no such URL. */
  | { kind: 'from'; url: string; episode: E | undefined }
  /** Several were saved under this one name, each resuming the last. The file is one of them or a splice. */
  | { kind: 'clash'; episodes: (E | undefined)[] };

function commonFolder(urls: string[]): string {
  const [first = '', ...others] = urls.map(withoutQuery);
  if (others.length === 0) return URL.parse(first)?.origin ?? '';
  let length = first.length;
  for (const url of others) while (!url.startsWith(first.slice(0, length))) length--;
  return first.slice(0, first.lastIndexOf('/', length - 1) + 1);
}

/** Reads a log that lists the URLs of all podcasts together, as podget's does, for one podcast. */
export class LogReader<E extends Known> {
  /** null for a URL that several episodes share. */
  private readonly byUrl = new Map<string, E | null>();
  private readonly byLink = new Map<string, E | null>();
  private readonly home: string;

  constructor(
    episodes: E[],
    private readonly appendsOnClash: boolean,
  ) {
    const note = (index: Map<string, E | null>, key: string, episode: E) =>
      index.set(key, index.has(key) && index.get(key) !== episode ? null : episode);
    for (const episode of episodes) {
      for (const { url } of episode.item?.enclosures ?? []) {
        note(this.byUrl, url, episode);
        note(this.byLink, linkOf(url), episode);
      }
      if (!episode.item && episode.facts.link) note(this.byLink, episode.facts.link, episode);
    }
    this.home = commonFolder([...this.byUrl.keys()]);
  }

  verdictOn({ loggedUrls, isInOwnFolder }: ForeignFile): LogVerdict<E> | undefined {
    if (!loggedUrls) return undefined;
    const near = loggedUrls.filter((url) => url.startsWith(this.home) || this.byUrl.has(url));
    // In a shared folder, another podcast's download may have gone to this name, or to the same name elsewhere.
    const urls = isInOwnFolder && near.length > 0 ? near : loggedUrls;
    const url = urls.at(-1);
    if (!url) return { kind: 'unlogged' };
    if (urls.length === 1 || (isInOwnFolder && !this.appendsOnClash)) {
      // The ledger keeps only a hash of the URL with no query.
      const dropped = this.byLink.get(linkOf(url));
      const isDropped = dropped && !dropped.item && isMediaName(withoutQuery(url));
      return { kind: 'from', url, episode: this.byUrl.get(url) ?? (isDropped ? dropped : undefined) };
    }
    // A link whose query changes is fetched again and again, into the same file.
    const episodes = urls.map((each) => this.byUrl.get(each) ?? this.byLink.get(linkOf(each)) ?? undefined);
    return { kind: 'clash', episodes };
  }
}

/**
 * Whether a file that several downloads went into is this episode, whole.
 * A larger download appends its end to a smaller one, and leaves a splice with exactly its own size.
 */
export function isWholeAfterClash<E extends Known>(size: number, episode: E, downloads: (E | undefined)[]): boolean {
  const earlier = downloads.slice(0, Math.max(0, downloads.indexOf(episode)));
  const isLarger = (other: E | undefined) => other !== undefined && (statedSizes(other)[0] ?? 0) > size;
  return downloads.includes(episode) && statedSizes(episode).includes(size) && earlier.every(isLarger);
}

/** The same, for a feed with no sizes: the first download is whole if it is the longest, and the file plays as long. */
export function isFirstAndLongest<E extends Known>(seconds: number | undefined, downloads: (E | undefined)[]): boolean {
  const [first, ...later] = downloads.map((episode) => episode?.facts.seconds ?? Number.NaN);
  if (first === undefined || seconds === undefined) return false;
  return Math.abs(seconds - first) < 1 && later.every((other) => other < first - 1);
}
