import { join } from 'node:path';
import type { Podcast } from '../config/config.js';
import { Failed } from '../failure/failure.js';
import { LINE_END } from '../feed/details.js';
import type { EarlierParse, Feed, Parse } from '../feed/feed.js';
import type { Origin } from '../feed/parse.js';
import { inChunks } from '../text/bytes.js';
import { idOf } from '../text/hash.js';
import { ask, attempt, type Job } from '../world/job.js';
import type { Page } from './pages.js';
import { holds, type Part, readIndex, readJsonPart, readPart, writePartFile } from './part-file.js';
import type { Validators } from './validators.js';

// A file holds one page of a feed, both as it was sent and as it was parsed. So an unchanged feed costs no parsing,
// its notes are not even read, and another build of Séance can parse it afresh without the host.

/** A hash of the sources, set by the build. */
declare const BUILD_HASH: string | undefined;

/** A larger page is not worth writing twice at each change. Another build fetches it again. */
const LARGEST_KEPT_SOURCE_BYTES = 16 << 20;
const ITEMS_PER_TEXT = 64;

function thisBuild(): string {
  return typeof BUILD_HASH === 'string' ? BUILD_HASH : 'unbuilt';
}

/** A page as its host sent it. */
export interface Source {
  bytes: Uint8Array;
  origin: Origin;
  validators: Validators;
}

/** Every build reads `build`, `validators`, `origin` and `bytes`. The rest is for the build that wrote it alone. */
interface Index {
  build: string;
  validators: Validators;
  origin: Part;
  bytes?: Part | undefined;
  feed: Part;
  marks: Part;
  /** A line for each item. */
  details: Part;
}

export function cacheName(url: string, { credentials }: Podcast): string {
  return `${idOf(url, JSON.stringify(credentials?.headers ?? {}))}.feed`;
}

export function cachePath(cacheFolder: string | undefined, url: string, podcast: Podcast): string | undefined {
  return cacheFolder && join(cacheFolder, cacheName(url, podcast));
}

function jsonOf(value: unknown): Buffer {
  return Buffer.from(JSON.stringify(value));
}

/** A feed as JSON, a few items at a time, since the whole text would be held three times on its way to a file. */
function* feedJsonOf({ items, ...channel }: Feed): Generator<string> {
  yield `${JSON.stringify(channel).slice(0, -1)},"items":[`;
  for (let at = 0; at < items.length; at += ITEMS_PER_TEXT) {
    yield (at > 0 ? ',' : '') + JSON.stringify(items.slice(at, at + ITEMS_PER_TEXT)).slice(1, -1);
  }
  yield ']}';
}

/** The same bytes in fewer pieces: lines that lie side by side in memory become one. */
function* inRuns(lines: Buffer[]): Generator<Uint8Array> {
  let run: Uint8Array | undefined;
  for (const line of lines) {
    if (run?.buffer === line.buffer && run.byteOffset + run.length === line.byteOffset) {
      run = new Uint8Array(run.buffer, run.byteOffset, run.length + line.length);
      continue;
    }
    if (run) yield run;
    run = line;
  }
  if (run) yield run;
}

export class CachedPage implements Page {
  constructor(
    private readonly path: string,
    private readonly index: Index,
    readonly feed: Feed,
    /** The details as they were just written, which spares reading them back. */
    private written?: Buffer[],
  ) {}

  lighten(): void {
    this.written = undefined;
  }

  get validators(): Validators {
    return this.index.validators;
  }

  *details(): Job<Buffer[]> {
    const lines = this.written ?? (yield* this.detailLines());
    if (lines) return lines;
    yield* attempt(ask('remove', { path: this.path }));
    throw new Failed({ kind: 'stale', detail: 'the cached feed changed or is damaged' });
  }

  /** Each item's details as they are stored, with the line's end. Nothing if they are damaged. */
  *detailLines(): Job<Buffer[] | undefined> {
    // The file may have been written again since, with the same details in another place.
    const { start = 0 } = ((yield* readIndex(this.path)) as Index | undefined)?.details ?? {};
    const bytes = yield* readPart(this.path, { ...this.index.details, start });
    if (!bytes) return undefined;
    let end = 0;
    return this.feed.items.map(() => {
      const lineAt = end;
      end = bytes.indexOf(LINE_END, lineAt) + 1;
      return bytes.subarray(lineAt, end);
    });
  }

  *asEarlierParse(): Job<EarlierParse | undefined> {
    const marks = yield* readJsonPart<string[]>(this.path, this.index.marks);
    return marks && { items: this.feed.items, marks };
  }

  wasSentAs(bytes: Uint8Array): boolean {
    return this.index.bytes !== undefined && holds(this.index.bytes, [bytes]);
  }

  readsAs(feed: Feed): boolean {
    return holds(this.index.feed, inChunks(feedJsonOf(feed)));
  }
}

/** What the cache has of a page. A copy that is missing, unreadable or damaged is no copy. */
export interface Copy {
  page?: CachedPage | undefined;
  /** In place of `page`, where another build wrote the file: its parser may have read the page differently. */
  source?: () => Job<Source | undefined>;
}

export function* readCopy(path: string): Job<Copy> {
  const index = (yield* readIndex(path)) as Index | undefined;
  if (!index?.validators || !index.origin) return {};
  const { validators } = index;
  function* source(parts: Index): Job<Source | undefined> {
    const origin = yield* readJsonPart<Origin>(path, parts.origin);
    const bytes = parts.bytes && (yield* readPart(path, parts.bytes));
    return origin && bytes && { bytes, origin, validators };
  }
  const feed = index.build === thisBuild() ? yield* readJsonPart<Feed>(path, index.feed) : undefined;
  return feed ? { page: new CachedPage(path, index, feed) } : { source: () => source(index) };
}

export function* writeCopy(path: string, source: Source, parse: Parse, detailLines: Buffer[]): Job<CachedPage> {
  const index = yield* writePartFile(path, function* (add): Job<Index> {
    return {
      build: thisBuild(),
      validators: source.validators,
      origin: yield* add([jsonOf(source.origin)]),
      bytes: source.bytes.length > LARGEST_KEPT_SOURCE_BYTES ? undefined : yield* add([source.bytes]),
      feed: yield* add(inChunks(feedJsonOf(parse.feed))),
      marks: yield* add([jsonOf(parse.marks)]),
      details: yield* add(inRuns(detailLines)),
    };
  });
  return new CachedPage(path, index, parse.feed, detailLines);
}
