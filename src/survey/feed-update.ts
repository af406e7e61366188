import { explain } from '../failure/explain.js';
import type { EarlierParse, Parse } from '../feed/feed.js';
import type { Origin } from '../feed/parse.js';
import { attempt, type Job, load, warn } from '../world/job.js';
import { type CachedPage, type Source, writeCopy } from './feed-cache.js';
import { type Page, pageInMemory } from './pages.js';
import { areSame, areWorthStoring } from './validators.js';

/** The XML parser is loaded only once a feed has changed. */
export function* parse(bytes: Uint8Array, origin?: Origin, earlier?: EarlierParse): Job<Parse> {
  return (yield* load(() => import('../feed/parse.js'))).parseFeed(bytes, origin, earlier);
}

function keepsEveryItem({ reused }: Parse): boolean {
  return reused.every((earlierAt, at) => earlierAt === at);
}

function withEarlierDetails({ feed, details, reused }: Parse, earlierLines: Buffer[]): Page {
  const all = details.map((own, at) => {
    const line = earlierLines[reused[at] ?? -1];
    return line ? JSON.parse(line.toString()) : own;
  });
  return pageInMemory({ feed, details: all });
}

/**
 * Parses a page and stores it at `path`, doing neither for what `cached` has already.
 * Parsing comes first, so that a bad reply never replaces a good copy.
 */
export function* updateCopy(path: string | undefined, source: Source, cached?: CachedPage): Job<Page> {
  const { bytes, origin, validators } = source;
  if (path === undefined) return pageInMemory(yield* parse(bytes, origin));
  const mayKeep = cached && !areWorthStoring(validators, cached.validators);
  if (mayKeep && cached.validators.urlId === validators.urlId && cached.wasSentAs(bytes)) return cached;

  let parsed = yield* parse(bytes, origin, cached && (yield* cached.asEarlierParse()));
  const readsTheSame = cached?.readsAs(parsed.feed);
  if (mayKeep && readsTheSame && keepsEveryItem(parsed)) return cached;
  const reusesAny = parsed.reused.some((earlierAt) => earlierAt !== undefined);
  const earlierLines = cached && reusesAny ? yield* cached.detailLines() : [];
  if (!earlierLines) parsed = yield* parse(bytes, origin);

  const areFrozen =
    cached && areSame(validators, cached.validators)
      ? cached.validators.areFrozen || !readsTheSame
      : validators.areFrozen;
  const stored = { ...source, validators: { ...validators, areFrozen } };
  const { value, failure } = yield* attempt(writeCopy(path, stored, parsed, earlierLines ?? []));
  if (!failure) return value;
  yield* warn(`Feeds cannot be cached: ${explain(failure).message}.`);
  return withEarlierDetails(parsed, earlierLines ?? []);
}
