import { dirname, join } from 'node:path';
import type { Podcast } from '../config/config.js';
import { Failed } from '../failure/failure.js';
import type { Feed, ItemDetails, ParsedFeed } from '../feed/feed.js';
import { view } from '../text/bytes.js';
import { checksumOf, idOf } from '../text/hash.js';
import { VERSION } from '../version.js';
import { replaceFile } from '../world/files.js';
import { ask, attempt, type Job } from '../world/job.js';

// A file holds one page of a feed, already parsed: a line of header, the feed, then its items' details.
// So an unchanged feed costs no parsing, and its show notes are not even read.

const MAX_HEADER_BYTES = 8192;

export interface Validators {
  etag?: string | undefined;
  lastModified?: string | undefined;
  /** Tells that a reply is the same as the last, where the host gives no validator. */
  digest: string;
}

interface Part {
  length: number;
  checksum: string;
}

interface Header extends Validators {
  /** Another version may parse differently. */
  version: string;
  feed: Part;
  details: Part;
}

export interface Page {
  feed: Feed;
  validators?: Validators;
  details(): Job<ItemDetails[]>;
}

export function cachePath(cacheFolder: string, url: string, { credentials }: Podcast): string {
  return join(cacheFolder, `${idOf(url, JSON.stringify(credentials?.headers ?? {}))}.feed`);
}

function* readPart<T>(path: string, start: number, { length, checksum }: Part): Job<T | undefined> {
  const { value } = yield* attempt(ask('read', { path, start, length }));
  return value && checksumOf(value) === checksum ? JSON.parse(view(value).toString()) : undefined;
}

function parseHeader(bytes: Buffer): Header | undefined {
  try {
    const header: Header = JSON.parse(bytes.toString('utf8', 0, bytes.indexOf('\n')));
    return header.version === VERSION && header.feed.length > 0 && header.details.length > 0 ? header : undefined;
  } catch {
    return undefined;
  }
}

/** A copy that is missing, unreadable or damaged is no copy. */
export function* readCachedPage(path: string): Job<Page | undefined> {
  const head = view((yield* attempt(ask('read', { path, length: MAX_HEADER_BYTES }))).value ?? new Uint8Array());
  const header = parseHeader(head);
  const start = head.indexOf('\n') + 1;
  if (!header || (yield* ask('stat', { path }))?.size !== start + header.feed.length + header.details.length)
    return undefined;
  const feed = yield* readPart<Feed>(path, start, header.feed);
  function* details(at: number, part: Part): Job<ItemDetails[]> {
    const found = yield* readPart<ItemDetails[]>(path, at, part);
    if (found) return found;
    yield* attempt(ask('remove', { path }));
    throw new Failed({ kind: 'stale', detail: 'the cached feed changed or is damaged' });
  }
  return feed && { feed, validators: header, details: () => details(start + header.feed.length, header.details) };
}

export function* writeCachedPage(
  path: string,
  parsed: ParsedFeed,
  { etag, lastModified, digest }: Validators,
): Job<void> {
  const [feed, details] = [Buffer.from(JSON.stringify(parsed.feed)), Buffer.from(JSON.stringify(parsed.details))];
  const partOf = (bytes: Buffer): Part => ({ length: bytes.length, checksum: checksumOf(bytes) });
  const header: Header = { version: VERSION, etag, lastModified, digest, feed: partOf(feed), details: partOf(details) };
  yield* ask('makeFolder', { path: dirname(path), parents: true, ownerOnly: true });
  yield* replaceFile(path, Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), feed, details]), {
    ownerOnly: true,
  });
}

export function pageInMemory({ feed, details }: ParsedFeed): Page {
  return {
    feed,
    // biome-ignore lint/correctness/useYield: a job with nothing to wait for
    *details() {
      return details;
    },
  };
}
