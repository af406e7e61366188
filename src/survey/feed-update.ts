import { dirname } from 'node:path';
import { explain } from '../failure/explain.js';
import type { EarlierParse, Parse } from '../feed/feed.js';
import type { Origin } from '../feed/parse.js';
import { attempt, type Job, load, warnAboutRun } from '../world/job.js';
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

/** Every item's details, with those of the reused ones from `cached`. Nothing if that turns out to be damaged. */
function* allDetailLines({ detailLines, reused }: Parse, cached: CachedPage | undefined): Job<Buffer[] | undefined> {
  if (reused.every((earlierAt) => earlierAt === undefined)) return detailLines;
  const earlier = cached && (yield* cached.detailLines());
  return earlier && detailLines.map((own, at) => earlier[reused[at] ?? -1] ?? own);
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
  let detailLines = yield* allDetailLines(parsed, cached);
  if (!detailLines) {
    parsed = yield* parse(bytes, origin);
    detailLines = parsed.detailLines;
  }

  const areFrozen =
    cached && areSame(validators, cached.validators)
      ? cached.validators.areFrozen || !readsTheSame
      : validators.areFrozen;
  const stored = { ...source, validators: { ...validators, areFrozen } };
  const { value, failure } = yield* attempt(writeCopy(path, stored, parsed, detailLines));
  if (!failure) return value;
  const cause = 'path' in failure ? { ...failure, path: dirname(path) } : failure;
  yield* warnAboutRun(`Feeds cannot be cached: ${explain(cause).message}.`);
  return pageInMemory({ feed: parsed.feed, detailLines });
}
