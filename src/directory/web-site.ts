import { toUtf8 } from '../feed/decode.js';
import { type AdvertisedFeed, advertisedFeeds, looksLikeHtml } from '../feed/html.js';
import type { Client } from '../net/client.js';
import { COMPRESSED, get, type Reply, readReply } from '../net/request.js';
import { ask, attempt, type Job } from '../world/job.js';

const MAX_PAGE_BYTES = 16 << 20;

/** Whether the host lacks https altogether. A bad certificate is no reason to go without one. */
export function* lacksHttps(client: Client, url: string): Job<boolean> {
  const { failure } = yield* attempt(get(client, url, {}, () => ask('now')));
  if (!failure || failure.kind === 'certificate' || failure.kind === 'rate-limited') return false;
  return !('hop' in failure && failure.hop) && failure.kind !== 'redirects';
}

/** Blogs advertise a feed of their readers' comments beside their own. */
function isAboutComments({ url, title = '' }: AdvertisedFeed): boolean {
  return /\bcomments feed$/i.test(title) || /\/comments\/(feed|default)\b|[?&]feed=comments/i.test(url);
}

/** The feeds that the web page at `url` advertises. None, if there is no such page. */
export function* feedsOnPage(client: Client, url: string): Job<AdvertisedFeed[]> {
  function* read(reply: Reply): Job<AdvertisedFeed[]> {
    const contentType = reply.headers['content-type'];
    const text = toUtf8(yield* readReply(reply, MAX_PAGE_BYTES, 'The page'), contentType).toString();
    return looksLikeHtml(text) || contentType?.includes('html') ? advertisedFeeds(text, reply.url) : [];
  }
  const { value = [] } = yield* attempt(get(client, url, COMPRESSED, read));
  return value.filter((feed) => !isAboutComments(feed));
}
