import type { NetworkSettings, Podcast } from '../config/config.js';
import { Failed } from '../failure/failure.js';
import { tooLarge } from '../failure/input.js';
import { LIMITS } from '../limits.js';
import { hideSecrets } from '../text/safe.js';
import { basicAuthorization, decodeEscapes, webUrl, withoutLogin } from '../text/url.js';
import type { Headers, Response } from '../world/http-protocol.js';
import { ask, attempt, type Job, report } from '../world/job.js';
import type { Hosts } from './hosts.js';

/** How one podcast talks to the network. */
export interface Client {
  podcast: Podcast;
  network: NetworkSettings;
  hosts: Hosts;
}

export interface Reply extends Response {
  /** Where the redirects ended, and how many there were. */
  url: string;
  hop: number;
  /** Where the leading permanent redirects, if any, ended. */
  movedTo: string | undefined;
}

const REDIRECTS = new Set([301, 302, 303, 307, 308]);

function headersFor(url: string, { userAgent, credentials }: Podcast): Headers {
  const { origin, username, password } = new URL(url);
  return {
    'user-agent': userAgent,
    accept: '*/*',
    ...((username || password) && {
      authorization: basicAuthorization(decodeEscapes(username), decodeEscapes(password)),
    }),
    ...(origin === credentials?.origin && credentials.headers),
  };
}

export function hostName({ podcast }: Client, url: string): string {
  return hideSecrets(new URL(url).host, podcast.secrets);
}

/** Waits out a pause that the host asked for, which another job may lengthen meanwhile. */
function* awaitHost(client: Client, url: string): Job<void> {
  const host = client.hosts.of(url);
  while (host.pausedUntilMs > 0 || host.closed) {
    const now = yield* ask('now');
    if (host.closed && now < host.closed.untilMs) throw new Failed({ ...host.closed.failure, ...{ url, hop: 0 } });
    const ms = host.pausedUntilMs - now;
    if (ms <= 0) return;
    yield* report({ type: 'wait', reason: 'rate-limit', host: hostName(client, url), ms });
    yield* ask('sleep', { ms });
  }
}

function* obeyRetryAfter({ url, status, headers }: Reply, hosts: Hosts): Job<void> {
  const asked = headers['retry-after']?.trim();
  if (!asked || (status !== 429 && status < 500)) return;
  const now = yield* ask('now');
  // A date is measured against the host's own clock, which may not agree with ours.
  const waitMs = /^\d+(\.\d+)?$/.test(asked)
    ? Number(asked) * 1000
    : Date.parse(asked) - (Date.parse(headers.date ?? '') || now);
  if (!(waitMs > 0)) return;
  const host = hosts.of(url);
  if (waitMs <= hosts.longestPauseMs) {
    host.pausedUntilMs = Math.max(host.pausedUntilMs, now + waitMs);
    return;
  }
  host.closed = { untilMs: now + waitMs, failure: { kind: 'rate-limited', url, waitMs } };
  throw new Failed(host.closed.failure);
}

function redirectTarget({ url, hop, headers }: Reply): string {
  // Header bytes arrive as Latin-1. Escaping each one keeps a raw UTF-8 address as it was meant.
  const location = headers.location?.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  const target = webUrl(location, url);
  if (!target) throw new Failed({ kind: 'bad-reply', url, hop, detail: 'a redirect to no http(s) address' });
  if (hop === LIMITS.redirects) throw new Failed({ kind: 'redirects', url });
  return target;
}

function* send(client: Client, url: string, hop: number, extra: Headers): Job<Response> {
  yield* awaitHost(client, url);
  yield* report({ type: 'wait', reason: 'response', host: hostName(client, url) });
  const headers = { ...headersFor(url, client.podcast), ...extra };
  const { stallMs, bytesPerSecond } = client.network;
  const sent = yield* attempt(ask('request', { url: withoutLogin(url), headers, stallMs, bytesPerSecond }));
  if (sent.failure) throw new Failed('url' in sent.failure ? { ...sent.failure, ...{ hop } } : sent.failure);
  return sent.value;
}

/** Sends a GET, follows its redirects, and lends the last reply to `use`. */
export function* get<T>(client: Client, firstUrl: string, headers: Headers, use: (reply: Reply) => Job<T>): Job<T> {
  let url = firstUrl;
  let movedTo: string | undefined;
  for (let hop = 0, permanent = true; ; hop++) {
    const reply: Reply = { ...(yield* send(client, url, hop, headers)), url, hop, movedTo };
    try {
      yield* obeyRetryAfter(reply, client.hosts);
      if (reply.status < 300 || reply.status === 304) client.hosts.noteSuccess(url);
      if (!REDIRECTS.has(reply.status)) return yield* use(reply);
      url = redirectTarget(reply);
      permanent &&= reply.status === 301 || reply.status === 308;
      if (permanent) movedTo = url;
    } finally {
      yield* ask('closeBody', { body: reply.body });
    }
  }
}

export function statusFailure({ url, hop, status }: Reply): Failed {
  return new Failed({ kind: 'http', url, hop, status });
}

/** Whether a cut would show. A body with no length ends in the same way whether it is whole or not. */
export function isFramed({ headers }: Response): boolean {
  return Boolean(headers['content-length'] ?? headers['transfer-encoding']);
}

export const COMPRESSED: Headers = { 'accept-encoding': 'gzip, deflate, br' };

/** The whole of a successful reply, in memory. */
export function* readReply(reply: Reply, maxBytes: number, what: string): Job<Uint8Array> {
  if (reply.status !== 200 && reply.status !== 203) throw statusFailure(reply);
  if (Number(reply.headers['content-length']) > maxBytes) throw tooLarge(what, maxBytes);
  const bytes = yield* ask('readBody', { body: reply.body, maxBytes });
  if (bytes.length > maxBytes) throw tooLarge(what, maxBytes);
  return bytes;
}
