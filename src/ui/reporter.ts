import type { Event, Summary } from '../events.js';
import { count, formatBytes, formatDuration } from '../text/quantity.js';
import { oneLine } from '../text/safe.js';
import { Board, describeJob, titleOf } from './board.js';
import { failuresText, summaryLine, warningLine } from './closing.js';
import { isTerminal, paintFor } from './paint.js';
import { wrapFor, wrapText } from './wrap.js';

/** A run that is over sooner draws nothing, and never loads the library that draws. */
const LIVE_AFTER_MS = 300;
const HEARTBEAT_MS = 10_000;
const CURSOR_ON = '\u001b[?25h';

export type Mode = 'live' | 'lines' | 'json' | 'quiet';

export function modeFor({ json, quiet }: { json?: boolean | undefined; quiet?: boolean | undefined }): Mode {
  if (json) return 'json';
  if (quiet) return 'quiet';
  return isTerminal(process.stderr) ? 'live' : 'lines';
}

function plainLine(event: Event): string | undefined {
  switch (event.type) {
    case 'phase':
      if (event.phase === 'feeds' || event.jobs === 0) return undefined;
      return `${event.phase === 'apply' ? `Applying ${count(event.jobs, 'change')}` : `Verifying ${count(event.jobs, 'file')}`}${event.bytes ? `, ${formatBytes(event.bytes)}` : ''}`;
    case 'done':
      return `done: ${event.path ?? event.podcast} (${[...new Set(event.ops)].join(', ')})`;
    case 'failed':
      return event.episode && `failed: ${titleOf(event)}: ${event.problem.message}`;
    case 'wait':
      if (event.reason === 'response' || event.reason === 'turn') return undefined;
      return `waiting ${formatDuration(Math.max(1000, event.ms ?? 0))}: ${titleOf(event)}: ${event.problem ? `${event.problem.message}; will retry` : `${event.host} asked for a pause`}`;
    default:
      return undefined;
  }
}

/** Puts a run's events on the terminal, in a log or in a pipe. */
export class Reporter {
  private readonly board = new Board();
  private readonly paint = paintFor(process.stderr);
  private readonly startedMs = performance.now();
  private readonly failures: (Event & { type: 'failed' })[] = [];
  private readonly warned = new Set<string>();
  /** Lines that wait until the live display is gone. */
  private held = '';
  private summary: Summary | undefined;
  private readonly timer: NodeJS.Timeout | undefined;
  private live: Promise<() => Promise<void>> | undefined;

  constructor(
    private readonly mode: Mode,
    private readonly workers: number,
  ) {
    if (mode === 'live') this.timer = setTimeout(() => this.goLive(), LIVE_AFTER_MS).unref();
    if (mode === 'lines') this.timer = setInterval(() => this.beat(), HEARTBEAT_MS).unref();
  }

  readonly listen = (event: Event): void => {
    if (this.mode === 'json') process.stdout.write(`${JSON.stringify(event)}\n`);
    if (event.type === 'failed') this.failures.push(event);
    if (this.mode === 'json' || this.mode === 'quiet') return;
    this.board.note(event, performance.now());
    if (event.type === 'summary') this.summary = event;
    if (event.type === 'warning') this.warn(event);
    const line = this.mode === 'lines' && plainLine(event);
    if (line) process.stderr.write(`${oneLine(line)}\n`);
  };

  async close(): Promise<void> {
    clearInterval(this.timer);
    await (await this.live)?.();
    process.off('exit', this.showCursor);
    const summary = this.summary ? summaryLine(this.summary, performance.now() - this.startedMs, this.paint) : '';
    const text =
      this.held +
      failuresText(this.failures, this.paint) +
      (summary && wrapText(summary, await wrapFor(process.stderr)));
    if (text) process.stderr.write(text);
  }

  private readonly showCursor = () => process.stderr.write(CURSOR_ON);

  private goLive(): void {
    process.once('exit', this.showCursor);
    this.live = import('./live.js').then(({ showLive }) => showLive(this.board, this.workers));
  }

  /** A podcast's missing cover is one warning, not one for each episode. */
  private warn(event: Event & { type: 'warning' }): void {
    const key = `${event.podcastId} ${event.message}`;
    if (this.warned.has(key)) return;
    this.warned.add(key);
    if (this.mode === 'live') this.held += warningLine(event, this.paint);
    else process.stderr.write(warningLine(event, this.paint));
  }

  private beat(): void {
    const nowMs = performance.now();
    const slow = this.board.active().filter(({ startedMs }) => nowMs - startedMs > HEARTBEAT_MS / 2);
    const lines = [
      this.board.overall(nowMs).join(', '),
      ...slow.map((job) => `  ${job.title}: ${describeJob(job, nowMs).parts.join(', ')}`),
    ];
    process.stderr.write(`${lines.join('\n')}\n`);
  }
}
