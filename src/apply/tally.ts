import type { Subject, Summary } from '../events.js';
import { explain, type Privacy, sentenceOf } from '../failure/explain.js';
import type { Failure } from '../failure/failure.js';
import { AUDIO, fileOf } from '../library/ledger.js';
import type { PodcastPlan } from '../plan/plan.js';
import type { Driver } from '../world/driver.js';
import { entryOf, type Task } from './task/task.js';

export function subjectOf({ plan, episode }: Pick<Task, 'plan' | 'episode'>): Subject {
  return { podcast: plan.title, podcastId: plan.id, ...(episode && { episode: episode.title, episodeId: episode.id }) };
}

/** Reports how each task ended, and keeps the score. */
export class Tally {
  readonly open: Set<Task>;
  /** Each podcast's first error in this run. */
  readonly errors = new Map<string, string>();
  private readonly counts = { done: 0, skipped: 0, failed: 0, removed: 0 };

  constructor(
    private readonly driver: Driver,
    tasks: Task[],
  ) {
    this.open = new Set(tasks);
  }

  finish(task: Task): void {
    this.open.delete(task);
    const type = task.done.length > 0 ? 'done' : 'skipped';
    this.counts[type]++;
    if (task.done.includes('remove')) this.counts.removed++;
    const path = fileOf(entryOf(task), AUDIO)?.path ?? task.episode?.path;
    this.driver.emit(
      type === 'done' ? { type, ...subjectOf(task), ops: task.done, path } : { type, ...subjectOf(task) },
    );
  }

  failTask(task: Task, failure: Failure): void {
    this.open.delete(task);
    this.fail(failure, subjectOf(task), task.client.podcast);
  }

  fail(failure: Failure, subject?: Subject, privacy?: Privacy): void {
    const problem = explain(failure, privacy);
    this.counts.failed++;
    this.driver.emit({ type: 'failed', ...subject, problem });
    const sentence = (subject?.episode ? `${subject.episode}: ` : '') + sentenceOf(problem);
    if (subject && !this.errors.has(subject.podcastId)) this.errors.set(subject.podcastId, sentence);
  }

  /** A feed's error is in the plan, already in words. */
  failFeed(plan: PodcastPlan, error: string): void {
    const [message = error, advice = ''] = error.split(/\. (?=[A-Z`])(.*)/s);
    this.counts.failed++;
    this.driver.emit({
      type: 'failed',
      ...subjectOf({ plan }),
      problem: { kind: 'feed', message, advice, transient: true },
    });
    this.errors.set(plan.id, error);
  }

  summary(downloadedBytes: number, interrupted: boolean): Summary {
    return { ...this.counts, remaining: this.open.size, downloadedBytes, interrupted };
  }
}
