import { basename, isAbsolute } from 'node:path';
import { Failed, type Failure, failureOf, refuse } from '../failure/failure.js';
import { tooLarge } from '../failure/input.js';
import { isOpenEnded } from '../feed/ending.js';
import { LIMITS } from '../limits.js';
import type { Client } from '../net/client.js';
import { COMPRESSED, checkReply, get, isFramed, type Reply } from '../net/request.js';
import { retrying } from '../net/retry.js';
import { exists, readWhole } from '../world/files.js';
import { ask, attempt, inTurn, type Job, measureNext } from '../world/job.js';
import { CachedPage, cachePath, readCopy } from './feed-cache.js';
import { parse, updateCopy } from './feed-update.js';
import { type Page, pageInMemory } from './pages.js';
import { areOverdue, conditionsFor, validatorsOf } from './validators.js';

/** Many feeds are asked for at once, but few are held in memory: the larger they turn out, the fewer. */
const SIZE_CLASSES = [
  { maxBytes: 2 << 20, turn: { key: 'small feed', limit: 8 } },
  { maxBytes: 16 << 20, turn: { key: 'medium feed', limit: 4 } },
  { maxBytes: LIMITS.feedBytes, turn: { key: 'large feed', limit: 1 } },
];
const FROM_DISK = { key: 'feed from disk', limit: 2 };

export interface FeedAccess {
  client: Client;
  /** Absent where the user has no home folder. */
  cacheFolder: string | undefined;
  offline: boolean;
  /** Fetch the feed whole, whatever the cache holds. */
  refresh: boolean;
}

/** With both a page and a failure, the page is the cached copy. */
export interface PageResult {
  page?: Page | undefined;
  failure?: Failure;
  movedTo?: string | undefined;
}

/** Reads a reply into memory when there is room for its size, and lends its bytes to `use`, which must keep none. */
function withBytes<T>(reply: Reply, use: (bytes: Uint8Array) => Job<T>, classes = SIZE_CLASSES): Job<T> {
  const [sizeClass, ...larger] = classes;
  if (!sizeClass) throw tooLarge('The feed', LIMITS.feedBytes);
  const { maxBytes, turn } = sizeClass;
  return inTurn(turn, function* () {
    yield* measureNext(0, undefined);
    const bytes = yield* ask('readBody', { body: reply.body, maxBytes, isLent: true });
    return yield* bytes.length > maxBytes ? withBytes(reply, use, larger) : use(bytes);
  });
}

function* fetchPage(access: FeedAccess, url: string, path: string | undefined, copy?: Page): Job<PageResult> {
  const { client, refresh } = access;
  const cached = copy instanceof CachedPage ? copy : undefined;
  const nowMs = yield* ask('now');
  const trusted = cached && !refresh && !areOverdue(cached.validators, nowMs) ? cached.validators : undefined;
  function* read(reply: Reply): Job<PageResult> {
    const { movedTo, headers } = reply;
    const wasConditional = Object.keys(conditionsFor(reply.url, trusted)).length > 0;
    if (reply.status === 304 && wasConditional) return { page: cached, movedTo };
    checkReply(reply, LIMITS.feedBytes, 'The feed');
    const page = yield* withBytes(reply, (bytes) => {
      if (!isFramed(reply) && isOpenEnded(bytes)) {
        throw new Failed({ kind: 'dropped', url, detail: 'the feed is truncated' });
      }
      const origin = { url: reply.url, contentType: headers['content-type'] };
      return updateCopy(path, { bytes, origin, validators: validatorsOf(reply, nowMs) }, cached);
    });
    return { page, movedTo };
  }
  const headersFor = (hopUrl: string) => ({ ...COMPRESSED, ...conditionsFor(hopUrl, trusted) });
  return yield* retrying(client, () => get(client, url, headersFor, read));
}

/** The cached page, as this build reads it. */
function* readCachedPage(path: string): Job<Page | undefined> {
  const { page, source } = yield* readCopy(path);
  if (!source) return page;
  const parsedAgain = inTurn(FROM_DISK, function* () {
    const sent = yield* source();
    return sent && (yield* updateCopy(path, sent));
  });
  return (yield* attempt(parsedAgain)).value;
}

/** Even a bug costs only the podcast whose feed brings it out. */
function* orFailure(cached: Page | undefined, job: Job<PageResult>): Job<PageResult> {
  try {
    return yield* job;
  } catch (error) {
    const failure = failureOf(error);
    if (failure.kind === 'interrupted') throw new Failed(failure);
    return { page: cached, failure };
  }
}

export function loadRemotePage(access: FeedAccess, url: string): Job<PageResult> {
  const path = cachePath(access.cacheFolder, url, access.client.podcast);
  function* load(): Job<PageResult> {
    const cached = path === undefined ? undefined : yield* readCachedPage(path);
    if (access.offline) return cached ? { page: cached } : { failure: { kind: 'not-cached' } };
    return yield* orFailure(cached, fetchPage(access, url, path, cached));
  }
  return orFailure(undefined, load());
}

export function* loadLocalPage({ client }: FeedAccess, path: string): Job<PageResult> {
  // Failures go into the plan, which holds no absolute path.
  const { written } = client.podcast;
  const shown = isAbsolute(written) ? basename(written) : written;
  function* load(): Job<PageResult> {
    if (!(yield* exists(path))) {
      throw refuse(
        `The feed file ${shown} does not exist`,
        'A path starts at the config file, and a URL with https://.',
      );
    }
    return { page: pageInMemory(yield* parse(yield* readWhole(path, LIMITS.feedBytes, 'The feed'))) };
  }
  const result = yield* orFailure(undefined, inTurn(FROM_DISK, load));
  return result.failure && 'path' in result.failure ? { failure: { ...result.failure, path: shown } } : result;
}
