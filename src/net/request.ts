import { Failed } from '../failure/failure.js';
import { tooLarge } from '../failure/input.js';
import { LIMITS } from '../limits.js';
import { webUrl, withoutLogin } from '../text/url.js';
import type { Headers, Response } from '../world/http-protocol.js';
import { ask, attempt, inTurn, type Job, report } from '../world/job.js';
import { Chain } from './chain.js';
import { type Client, hostName } from './client.js';
import { hostKey } from './hosts.js';
import { awaitHost, obeyRetryAfter } from './pauses.js';

export interface Reply extends Response {
  /** Where the redirects ended, and how many there were. */
  url: string;
  hop: number;
  /** Where the leading permanent redirects, if any, ended. */
  movedTo: string | undefined;
}

const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/** How hosts refuse a signed redirect whose time is up. */
const EXPIRED = new Set([400, 401, 403, 410]);

/** Where a chain of redirects has come to. */
type Position = Pick<Reply, 'url' | 'hop' | 'movedTo'>;

/** What a reply leads to: the caller's value, or another request. */
type Sequel<T> = { value: T } | { next: Position };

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

/** One GET and its redirects. */
class Request<T> {
  private readonly chain: Chain;
  private readonly start: Position;
  private hasStartedOver = false;

  constructor(
    private readonly client: Client,
    url: string,
    private readonly headersFor: (url: string) => Headers,
    private readonly use: (reply: Reply) => Job<T>,
  ) {
    this.chain = new Chain(client.podcast);
    this.start = { url, hop: 0, movedTo: undefined };
  }

  *run(): Job<T> {
    let sequel: Sequel<T> = { next: this.start };
    while ('next' in sequel) sequel = yield* this.inTurns(sequel.next);
    return sequel.value;
  }

  /** The host's turn comes first, so that waiting for it keeps no request to another host waiting. */
  private inTurns(position: Position): Job<Sequel<T>> {
    const { client } = this;
    const hostTurn = {
      key: hostKey(position.url),
      limit: client.network.perHost,
      isSlow: true,
      isUrgent: this.hasStartedOver,
      host: hostName(client, position.url),
    };
    const runTurn = { key: 'requests', limit: client.concurrency ?? LIMITS.concurrency };
    const exchange = (hasWaited: boolean) => this.exchange(position, hasWaited);
    return inTurn(hostTurn, function* (hasWaited) {
      yield* awaitHost(client, position.url);
      return yield* inTurn(runTurn, () => exchange(hasWaited));
    });
  }

  private *exchange(position: Position, hasWaited: boolean): Job<Sequel<T>> {
    const reply: Reply = { ...(yield* this.send(position)), ...position };
    const { url, hop, status } = reply;
    try {
      yield* obeyRetryAfter(url, reply, this.client.hosts);
      if (status < 300 || status === 304) this.client.hosts.noteSuccess(url);
      if (REDIRECTS.has(status)) return { next: yield* this.follow(reply) };
      const mayHaveExpiredWaiting = hop > 0 && hasWaited && EXPIRED.has(status);
      if (!mayHaveExpiredWaiting || this.hasStartedOver) return { value: yield* this.use(reply) };
      this.hasStartedOver = true;
      return { next: this.start };
    } finally {
      yield* ask('closeBody', { body: reply.body });
    }
  }

  private *send({ url, hop }: Position): Job<Response> {
    yield* report({ type: 'wait', reason: 'response', host: hostName(this.client, url) });
    const headers = { ...this.chain.headersFor(url), ...this.headersFor(url) };
    const { stallMs, perHost, bytesPerSecond } = this.client.network;
    const sent = yield* attempt(ask('request', { url: withoutLogin(url), headers, stallMs, perHost, bytesPerSecond }));
    if (sent.failure) throw new Failed('url' in sent.failure ? { ...sent.failure, ...{ hop } } : sent.failure);
    return sent.value;
  }

  private *follow(reply: Reply): Job<Position> {
    const url = redirectTarget(reply);
    yield* this.chain.follow(reply.url, url, reply.headers['set-cookie']);
    const wasPermanent = reply.hop === 0 || reply.movedTo === reply.url;
    const isPermanent = wasPermanent && (reply.status === 301 || reply.status === 308);
    return { url, hop: reply.hop + 1, movedTo: isPermanent ? url : reply.movedTo };
  }
}

/**
 * Sends a GET, follows its redirects, and lends the last reply to `use`. That holds one of the host's turns, so it
 * must not wait for another request. `headers` may depend on the URL of each hop.
 */
export function get<T>(
  client: Client,
  url: string,
  headers: Headers | ((url: string) => Headers),
  use: (reply: Reply) => Job<T>,
): Job<T> {
  return new Request(client, url, typeof headers === 'function' ? headers : () => headers, use).run();
}

/** 203 is a 200 that came by way of a proxy or a cache. */
export function isOk({ status }: Response): boolean {
  return status === 200 || status === 203;
}

export function statusFailure({ url, hop, status }: Reply): Failed {
  return new Failed({ kind: 'http', url, hop, status });
}

/** Whether a cut would show. A body with no length ends in the same way whether it is whole or not. */
export function isFramed({ headers }: Response): boolean {
  return Boolean(headers['content-length']) || /chunked/i.test(headers['transfer-encoding'] ?? '');
}

export const COMPRESSED: Headers = { 'accept-encoding': 'gzip, deflate, br' };

/** Refuses a reply that is no success, or says that it is too long. */
export function checkReply(reply: Reply, maxBytes: number, what: string): void {
  if (!isOk(reply)) throw statusFailure(reply);
  if (Number(reply.headers['content-length']) > maxBytes) throw tooLarge(what, maxBytes);
}

/** The whole of a successful reply, in memory. */
export function* readReply(reply: Reply, maxBytes: number, what: string): Job<Uint8Array> {
  checkReply(reply, maxBytes, what);
  const bytes = yield* ask('readBody', { body: reply.body, maxBytes });
  if (bytes.length > maxBytes) throw tooLarge(what, maxBytes);
  return bytes;
}
