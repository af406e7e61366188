import type { Failure } from '../failure/failure.js';
import { LIMITS } from '../limits.js';

/** Whole rounds of retries that may fail in a row before retrying stops being worth the wait. */
const ROUNDS_BEFORE_GIVING_UP = 3;
const UNREACHABLE_FOR_MS = 30_000;

interface Host {
  pausedUntilMs: number;
  lostRounds: number;
  /** While this lasts, requests fail at once. */
  closed?: { untilMs: number; failure: Failure };
}

/** Names the turns that `perHost` counts, and that jobs stand by for. */
export function hostKey(url: string): string {
  return `host ${URL.parse(url)?.host ?? ''}`;
}

/** What this run has learnt about each origin, so that one job's bad news spares the others the wait. */
export class Hosts {
  private readonly hosts = new Map<string, Host>();
  private unreachableInARow = 0;

  constructor(readonly longestPauseMs: number = LIMITS.retryAfterMs) {}

  of(url: string): Host {
    const { origin } = new URL(url);
    const host = this.hosts.get(origin) ?? { pausedUntilMs: 0, lostRounds: 0 };
    this.hosts.set(origin, host);
    return host;
  }

  noteSuccess(url: string): void {
    this.of(url).lostRounds = 0;
    this.unreachableInARow = 0;
  }

  noteLostRound(failure: Failure & { url: string }, nowMs: number): void {
    const host = this.of(failure.url);
    host.lostRounds++;
    if (failure.kind !== 'unreachable') return;
    host.lostRounds = ROUNDS_BEFORE_GIVING_UP;
    host.closed = { untilMs: nowMs + UNREACHABLE_FOR_MS, failure };
    this.unreachableInARow++;
  }

  isWorthRetrying(failure: Failure & { url: string }): boolean {
    if (failure.kind === 'unreachable' && this.unreachableInARow >= ROUNDS_BEFORE_GIVING_UP) return false;
    return this.of(failure.url).lostRounds < ROUNDS_BEFORE_GIVING_UP;
  }
}
