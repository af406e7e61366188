import { basename, isAbsolute } from 'node:path';
import type { Subject } from '../events.js';
import { explain } from '../failure/explain.js';
import { Failed, type Failure, failureOf, refuse } from '../failure/failure.js';
import type { Origin } from '../feed/parse.js';
import { LIMITS } from '../limits.js';
import { type Client, COMPRESSED, get, isFramed, type Reply, readReply } from '../net/request.js';
import { retrying } from '../net/retry.js';
import { latin1 } from '../text/bytes.js';
import { checksumOf } from '../text/hash.js';
import { withoutQuery } from '../text/url.js';
import type { Driver } from '../world/driver.js';
import { exists, readWhole } from '../world/files.js';
import { attempt, type Job, measureNext, warn } from '../world/job.js';
import { cachePath, type Page, pageInMemory, readCachedPage, type Validators, writeCachedPage } from './feed-cache.js';

export interface FeedAccess {
  driver: Driver;
  client: Client;
  subject: Subject;
  cacheFolder: string;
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

interface Fetched {
  reply: Reply;
  /** Absent if the cached copy is current. */
  bytes?: Uint8Array;
}

/** The XML parser is loaded only once a feed has changed. */
async function parse(bytes: Uint8Array, origin?: Origin) {
  return (await import('../feed/parse.js')).parseFeed(bytes, origin);
}

function isOpenEnded(bytes: Uint8Array): boolean {
  return /<(rss|feed)\b/.test(latin1(bytes, 0, 4096)) && !/<\/(rss|feed)\b/.test(latin1(bytes.subarray(-65_536)));
}

function fetchPage(client: Client, url: string, cached: Validators | undefined): Job<Fetched> {
  const headers = {
    ...COMPRESSED,
    ...(cached?.etag && { 'if-none-match': cached.etag }),
    ...(cached?.lastModified && { 'if-modified-since': cached.lastModified }),
  };
  function* read(reply: Reply): Job<Fetched> {
    if (reply.status === 304 && cached) return { reply };
    yield* measureNext(0, undefined);
    const bytes = yield* readReply(reply, LIMITS.feedBytes, 'The feed');
    if (!isFramed(reply) && isOpenEnded(bytes))
      throw new Failed({ kind: 'dropped', url, detail: 'the feed is truncated' });
    return { reply, bytes };
  }
  return retrying(client, () => get(client, url, headers, read));
}

async function update(
  { driver, client, subject, refresh }: FeedAccess,
  url: string,
  path: string,
  cached: Page | undefined,
): Promise<PageResult> {
  const { reply, bytes } = await driver.run(fetchPage(client, url, refresh ? undefined : cached?.validators), subject);
  const { movedTo, headers } = reply;
  if (!bytes) return { page: cached, movedTo };
  const validators = {
    etag: headers.etag,
    lastModified: headers['last-modified'],
    digest: checksumOf(bytes) + checksumOf(`${bytes.length} ${withoutQuery(reply.url)}`),
  };
  const old = cached?.validators;
  if (
    old?.digest === validators.digest &&
    old.etag === validators.etag &&
    (old.lastModified === validators.lastModified || !validators.etag)
  ) {
    return { page: cached, movedTo };
  }
  // Parsing comes first, so that a bad reply never replaces a good copy.
  const parsed = await parse(bytes, { url: reply.url, contentType: headers['content-type'] });
  const { failure } = await driver.run(attempt(writeCachedPage(path, parsed, validators)));
  if (failure) await driver.run(warn(`Feeds cannot be cached: ${explain(failure).message}.`));
  // Reading it back lets go of the show notes, which are most of a feed's size.
  return { page: (failure ? undefined : await driver.run(readCachedPage(path))) ?? pageInMemory(parsed), movedTo };
}

async function orFailure(cached: Page | undefined, load: () => Promise<PageResult>): Promise<PageResult> {
  try {
    return await load();
  } catch (error) {
    const failure = failureOf(error);
    if (failure.kind === 'interrupted') throw new Failed(failure);
    return { page: cached, failure };
  }
}

export function loadRemotePage(access: FeedAccess, url: string): Promise<PageResult> {
  const path = cachePath(access.cacheFolder, url, access.client.podcast);
  return orFailure(undefined, async () => {
    const cached = await access.driver.run(readCachedPage(path));
    if (access.offline) return cached ? { page: cached } : { failure: { kind: 'not-cached' } };
    return orFailure(cached, () => update(access, url, path, cached));
  });
}

export async function loadLocalPage({ driver, client }: FeedAccess, path: string): Promise<PageResult> {
  // Failures go into the plan, which holds no absolute path.
  const { written } = client.podcast;
  const shown = isAbsolute(written) ? basename(written) : written;
  const result = await orFailure(undefined, async () => {
    if (!(await driver.run(exists(path)))) {
      throw refuse(
        `The feed file ${shown} does not exist`,
        'A path starts at the config file, and a URL with https://.',
      );
    }
    return { page: pageInMemory(await parse(await driver.run(readWhole(path, LIMITS.feedBytes, 'The feed')))) };
  });
  return result.failure && 'path' in result.failure ? { failure: { ...result.failure, path: shown } } : result;
}
