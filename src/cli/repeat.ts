import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration } from '../text/quantity.js';
import { type Context, complain } from './context.js';

/** A timer stands still while the machine sleeps, so the clock is looked at this often. */
const LONGEST_NAP_MS = 60_000;

async function wait(ms: number, signal: AbortSignal): Promise<void> {
  const [wallStart, steadyStart] = [Date.now(), performance.now()];
  while (!signal.aborted) {
    const left = ms - Math.max(Date.now() - wallStart, performance.now() - steadyStart);
    if (left <= 0) return;
    await sleep(Math.min(left, LONGEST_NAP_MS), undefined, { signal }).catch(() => {});
  }
}

/** Runs `round` now, and again `everyMs` after each one ends, until a signal. A round that fails says why, and the next still comes. */
export async function repeat(
  context: Context,
  everyMs: number,
  round: (context: Context) => Promise<unknown>,
): Promise<void> {
  const { flags } = context;
  while (!context.stopping.aborted) {
    await context.inRound(round).catch(complain);
    if (context.stopping.aborted) return;
    if (!flags.quiet && !flags.json) process.stderr.write(`The next sync is in ${formatDuration(everyMs)}.\n`);
    await wait(everyMs, context.stopping);
  }
}
