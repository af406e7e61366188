import { explain } from '../failure/explain.js';
import { Failed, isTransient } from '../failure/failure.js';
import { ask, attempt, type Job, report, standBy } from '../world/job.js';
import { type Client, hostName } from './client.js';
import { hostKey } from './hosts.js';

const FIRST_BACKOFF_MS = 400;
const MAX_BACKOFF_MS = 30_000;

interface Options {
  retries?: number;
  /** How far the work has come. Each new best refills the budget, so a host that always restarts cannot loop. */
  progress?: () => Job<number>;
}

/** Runs `tryOnce` until it succeeds, fails for good, or uses up its retries. */
export function* retrying<T>(client: Client, tryOnce: () => Job<T>, options: Options = {}): Job<T> {
  const { retries = client.network.retries, progress } = options;
  const { hosts } = client;
  let best = progress ? yield* progress() : 0;
  for (let failures = 0; ; failures++) {
    const outcome = yield* attempt(tryOnce());
    if (!outcome.failure) return outcome.value;
    const { failure } = outcome;
    if (!isTransient(failure) || !('url' in failure)) throw new Failed(failure);
    const now = yield* ask('now');
    const host = hosts.of(failure.url);
    if (now < (host.closed?.untilMs ?? 0)) throw new Failed(failure);

    const reached = progress ? yield* progress() : 0;
    if (reached > best) [best, failures] = [reached, 0];
    if (failures >= retries || !hosts.isWorthRetrying(failure)) {
      // A shortened round says little about the host.
      if (retries === client.network.retries && retries > 0) hosts.noteLostRound(failure, now);
      throw new Failed(failure);
    }
    const jitter = 0.5 + Math.min(1, yield* ask('random')) / 2;
    const backoffMs = Math.min(MAX_BACKOFF_MS, FIRST_BACKOFF_MS * 2 ** failures) * jitter;
    const ms = Math.round(Math.max(backoffMs, host.pausedUntilMs - now));
    const problem = explain(failure, client.podcast);
    yield* report({ type: 'wait', reason: 'retry', host: hostName(client, failure.url), ms, problem });
    if (host.pausedUntilMs > now) yield* standBy(hostKey(failure.url), ms);
    else yield* ask('sleep', { ms });
  }
}
