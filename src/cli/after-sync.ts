import { dirname } from 'node:path';
import type { Config } from '../config/config.js';
import type { Event, Summary } from '../events.js';
import { Failed, failureOf } from '../failure/failure.js';
import { formatDuration } from '../text/quantity.js';
import { clip, oneLine } from '../text/safe.js';
import { ask } from '../world/job.js';
import { Context } from './context.js';
import type { ExitStatus } from './exit.js';

/** A command that hangs must not hold up the rounds of --every for good. */
const LIMIT_MS = 30 * 60_000;
const MAX_TEXT_CHARS = 400;

/** What `afterSync` is told about a run, gathered from its events. */
export class RunRecord {
  private summary: Summary | undefined;
  private downloaded = 0;
  private firstError = '';

  readonly listen = (event: Event): void => {
    if (event.type === 'summary') this.summary = event;
    if (event.type === 'done' && event.ops.includes('download')) this.downloaded++;
    if (event.type === 'failed')
      this.firstError ||= [event.podcast, event.episode, event.problem.message].filter(Boolean).join(': ');
  };

  variables(config: Config, status: ExitStatus): Record<string, string> {
    const { done = 0, skipped = 0, removed = 0, remaining = 0, downloadedBytes = 0 } = this.summary ?? {};
    const values = {
      STATUS: status,
      ERROR: clip(oneLine(this.firstError), MAX_TEXT_CHARS),
      LIBRARY: config.library,
      DONE: done,
      DOWNLOADED: this.downloaded,
      DOWNLOADED_BYTES: downloadedBytes,
      REMOVED: removed,
      SKIPPED: skipped,
      // A run that could not start is one failure.
      FAILED: this.summary?.failed ?? 1,
      REMAINING: remaining,
    };
    return Object.fromEntries(Object.entries(values).map(([name, value]) => [`SEANCE_${name}`, String(value)]));
  }
}

async function problemOf(
  round: Context,
  argv: string[],
  folder: string,
  env: Record<string, string>,
): Promise<string | undefined> {
  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
    round.interrupt();
  }, LIMIT_MS);
  try {
    const { status, output } = await round.driver.run(ask('run', { argv, folder, env }));
    if (status === 0) return undefined;
    const ending = typeof status === 'number' ? `exited with status ${status}` : `was ended by ${status}`;
    return [ending, clip(oneLine(output.trim().split('\n').at(-1) ?? ''), MAX_TEXT_CHARS)].filter(Boolean).join(': ');
  } catch (error) {
    const failure = failureOf(error);
    if (isLate) return `was stopped after ${formatDuration(LIMIT_MS)}`;
    if (failure.kind === 'command') return failure.detail;
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

export async function runAfterSync(context: Context, config: Config, env: Record<string, string>): Promise<void> {
  const argv = config.afterSync;
  if (!argv) return;
  // After a signal the run's own World starts nothing, and the command has until the process exits.
  const parent = context.stopping.aborted ? new Context(context.flags) : context;
  const problem = await parent.inRound((round) => problemOf(round, argv, dirname(config.file), env));
  if (problem) throw new Failed({ kind: 'command', detail: problem, setting: 'afterSync' });
}
