import { Failed } from '../failure/failure.js';
import type { Response } from '../world/http-protocol.js';
import { ask, type Job, report, standBy } from '../world/job.js';
import { type Client, hostName } from './client.js';
import { type Hosts, hostKey } from './hosts.js';

/** All three forms of an HTTP date are in GMT, though asctime's does not say so. */
function parseHttpDate(text: string | undefined): number {
  return Date.parse(text?.replace(/(\d:\d\d:\d\d \d{4})$/, '$1 GMT') ?? '');
}

/** Pauses the host for as long as a reply's Retry-After asks. If that is too long, gives the host up for this run. */
export function* obeyRetryAfter(url: string, { status, headers }: Response, hosts: Hosts): Job<void> {
  const asked = headers['retry-after']?.trim();
  if (!asked || (status !== 429 && status < 500)) return;
  const now = yield* ask('now');
  // A date is measured against the host's own clock, which may not agree with ours.
  const waitMs = /^\d+(\.\d+)?$/.test(asked)
    ? Number(asked) * 1000
    : parseHttpDate(asked) - (parseHttpDate(headers.date) || now);
  if (!(waitMs > 0)) return;
  const host = hosts.of(url);
  if (waitMs <= hosts.longestPauseMs) {
    host.pausedUntilMs = Math.max(host.pausedUntilMs, now + waitMs);
    return;
  }
  host.closed = { untilMs: now + waitMs, failure: { kind: 'rate-limited', url, waitMs } };
  throw new Failed(host.closed.failure);
}

/** Waits out a pause that the host asked for, which another job may lengthen meanwhile. */
export function* awaitHost(client: Client, url: string): Job<void> {
  const host = client.hosts.of(url);
  while (host.pausedUntilMs > 0 || host.closed) {
    const now = yield* ask('now');
    if (host.closed && now < host.closed.untilMs) throw new Failed({ ...host.closed.failure, ...{ url, hop: 0 } });
    const ms = host.pausedUntilMs - now;
    if (ms <= 0) return;
    yield* report({ type: 'wait', reason: 'rate-limit', host: hostName(client, url), ms });
    yield* standBy(hostKey(url), ms);
  }
}
