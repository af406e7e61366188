import type { Event, Stage, Subject } from '../events.js';
import { formatBytes, formatDuration } from '../text/quantity.js';
import { oneLine } from '../text/safe.js';

const SPEED_WINDOW_MS = 5000;
const QUIET_AFTER_MS = 3000;
const PHASE_NAMES = { feeds: 'Reading feeds', apply: 'Applying', verify: 'Verifying' };

/** Speed over the last few seconds. */
class Meter {
  private samples: { atMs: number; bytes: number }[] = [];

  note(atMs: number, bytes: number): void {
    if (bytes < (this.samples.at(-1)?.bytes ?? 0)) this.samples = [];
    if (atMs - (this.samples.at(-2)?.atMs ?? Number.NEGATIVE_INFINITY) < 100) this.samples.pop();
    this.samples.push({ atMs, bytes });
    while (this.samples.length > 2 && atMs - (this.samples[1]?.atMs ?? atMs) > SPEED_WINDOW_MS) this.samples.shift();
  }

  /** Speed, and time left if the total is known. */
  describe(nowMs: number, totalBytes: number | undefined): string[] {
    const [first, last] = [this.samples[0], this.samples.at(-1)];
    if (!first || !last || last.bytes === first.bytes || nowMs === first.atMs) return [];
    const perSecond = ((last.bytes - first.bytes) * 1000) / (nowMs - first.atMs);
    const left =
      totalBytes && totalBytes > last.bytes
        ? [`${formatDuration(((totalBytes - last.bytes) * 1000) / perSecond)} left`]
        : [];
    return [`${formatBytes(perSecond)}/s`, ...left];
  }
}

export interface RunningJob {
  title: string;
  /** The episode alone, or the podcast if the job has none. */
  shortTitle: string;
  op: Stage;
  startedMs: number;
  /** When it last had anything to report. */
  activeMs: number;
  wait?: (Event & { type: 'wait' }) | undefined;
  progress?: { bytes: number; totalBytes?: number | undefined; meter: Meter } | undefined;
}

/** A job's state, in parts from the most to the least telling, and how far along it is. */
export interface JobState {
  parts: string[];
  fraction?: number | undefined;
}

export function titleOf({ podcast = '', episode }: Partial<Subject>): string {
  return oneLine(episode ? `${podcast}: ${episode}` : podcast);
}

export function describeJob({ op, wait, progress, activeMs }: RunningJob, nowMs: number): JobState {
  const idle = formatDuration(nowMs - activeMs);
  if (wait?.reason === 'response') return { parts: [`waiting ${idle}`, `for ${wait.host}`] };
  if (wait) {
    const left = formatDuration(Math.max(0, activeMs + (wait.ms ?? 0) - nowMs));
    return {
      parts: wait.problem
        ? [`retry in ${left}`, oneLine(wait.problem.message)]
        : [`paused ${left}`, `as ${wait.host} asks`],
    };
  }
  if (!progress) return { parts: nowMs - activeMs > QUIET_AFTER_MS ? [op, idle] : [op] };
  const { bytes, totalBytes, meter } = progress;
  const fraction = totalBytes && bytes <= totalBytes ? bytes / totalBytes : undefined;
  const amount = fraction === undefined ? formatBytes(bytes) : `${Math.floor(fraction * 100)}%`;
  if (nowMs - activeMs > QUIET_AFTER_MS) return { parts: [`no data for ${idle}`, `at ${amount}`], fraction };
  return { parts: [`${op} ${amount}`, ...meter.describe(nowMs, totalBytes)], fraction };
}

/** What is going on now, pieced together from the events. */
export class Board {
  private readonly running = new Map<string, RunningJob>();
  private phase: (Event & { type: 'phase' }) | undefined;
  private totals = { finished: 0, failed: 0, bytes: 0, meter: new Meter() };

  note(event: Event, nowMs: number): void {
    if (event.type === 'phase') {
      this.phase = event;
      this.totals = { finished: 0, failed: 0, bytes: 0, meter: new Meter() };
    } else if (event.type !== 'summary' && event.type !== 'warning') this.noteJob(event, nowMs);
  }

  /** The jobs that are at work. One that waits for its turn at a busy host is not. */
  active(): RunningJob[] {
    return [...this.running.values()].filter(({ wait }) => wait?.reason !== 'turn');
  }

  overall(nowMs: number): string[] {
    if (!this.phase) return ['Looking at the library'];
    const { phase, jobs, bytes: totalBytes } = this.phase;
    const { finished, failed, bytes, meter } = this.totals;
    if (phase === 'feeds' && finished === jobs) return ['Comparing the feeds with the library'];
    const amount =
      bytes > 0 ? [formatBytes(bytes) + (totalBytes >= bytes ? ` of ${formatBytes(totalBytes)}` : '')] : [];
    return [
      `${PHASE_NAMES[phase]} ${finished}/${jobs}`,
      ...(failed > 0 ? [`${failed} failed`] : []),
      ...amount,
      ...meter.describe(nowMs, totalBytes),
    ];
  }

  private noteJob(event: Exclude<Event, { type: 'phase' | 'summary' | 'warning' }>, nowMs: number): void {
    const key = `${event.podcastId} ${event.episodeId}`;
    const job = this.running.get(key);
    switch (event.type) {
      case 'step':
        this.running.set(key, {
          title: titleOf(event),
          shortTitle: oneLine(event.episode ?? event.podcast),
          op: event.op,
          startedMs: job?.startedMs ?? nowMs,
          activeMs: nowMs,
        });
        break;
      case 'wait':
        if (event.reason === 'turn' && !event.host) this.running.delete(key);
        else if (job) Object.assign(job, { wait: event, activeMs: nowMs, progress: undefined });
        break;
      case 'progress':
        if (job) this.noteProgress(job, event, nowMs);
        break;
      default:
        this.running.delete(key);
        // A feed's failure is no job of this phase.
        this.totals.finished += Number(event.type !== 'failed' || job !== undefined || event.episode !== undefined);
        this.totals.failed += Number(event.type === 'failed');
    }
  }

  private noteProgress(job: RunningJob, { bytes, totalBytes }: Event & { type: 'progress' }, nowMs: number): void {
    if (job.op === 'download' || job.op === 'verify') {
      this.totals.bytes += Math.max(0, bytes - (job.progress?.bytes ?? bytes));
      this.totals.meter.note(nowMs, this.totals.bytes);
    }
    const meter = job.progress?.meter ?? new Meter();
    meter.note(nowMs, bytes);
    Object.assign(job, { wait: undefined, activeMs: nowMs, progress: { bytes, totalBytes, meter } });
  }
}
