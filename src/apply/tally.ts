import type { Subject, Summary } from '../events.js';
import { isDiskFailure } from '../failure/disk.js';
import { explain, type Problem, sentenceOf } from '../failure/explain.js';
import type { Failure } from '../failure/failure.js';
import { AUDIO, fileOf } from '../library/ledger.js';
import type { PodcastPlan } from '../plan/plan.js';
import type { Driver } from '../world/driver.js';
import type { LastError } from './bookkeeping.js';
import { entryOf, type Task } from './task/task.js';

export function subjectOf({ plan, episode }: Pick<Task, 'plan' | 'episode'>): Subject {
  return { podcast: plan.title, podcastId: plan.id, ...(episode && { episode: episode.title, episodeId: episode.id }) };
}

/** Whether skipping the episode is a way out, as it is not for a fault of this machine or of the plan. */
function isAboutTheEpisode(failure: Failure): boolean {
  return !isDiskFailure(failure) && !['stale', 'proxy', 'bug', 'unexpected'].includes(failure.kind);
}

/** Reports how each task ended, and keeps the score. */
export class Tally {
  readonly open = new Set<Task>();
  /** How many tasks are in batches that have not begun. */
  waiting = 0;
  /** Each podcast's first error in this run. */
  readonly errors = new Map<string, LastError>();
  private readonly counts = { done: 0, skipped: 0, failed: 0, removed: 0 };
  private readonly failedEpisodes = new Set<string>();
  private readonly told = new Set<string>();

  constructor(private readonly driver: Driver) {}

  /** Passes on a podcast's warnings and error, once however often it is planned. */
  tell(plan: PodcastPlan): void {
    const isNews = (message: string) => this.told.size < this.told.add(`${plan.id} ${message}`).size;
    for (const message of plan.warnings.filter(isNews))
      this.driver.emit({ type: 'warning', ...subjectOf({ plan }), message });
    if (plan.error && isNews(plan.error)) this.failFeed(plan, plan.error);
  }

  hasFailed(podcastId: string, episodeId: string): boolean {
    return this.failedEpisodes.has(`${podcastId} ${episodeId}`);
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
    const { run, plan, episode, client, done } = task;
    this.open.delete(task);
    this.failedEpisodes.add(`${plan.id} ${episode?.id}`);
    const problem = explain(failure, client.podcast);
    // A host that is gone for good looks like one that is down, but for failing run after run.
    const hasFailedBefore = run.journal.ledger.podcasts.get(plan.id)?.errorEpisode !== undefined;
    const isLasting =
      (!problem.transient || hasFailedBefore) && done.at(-1) === 'download' && isAboutTheEpisode(failure);
    const wayOut = isLasting ? ` To stop trying, run \`seance skip ${plan.id} ${episode?.id}\`.` : '';
    this.report({ ...problem, advice: problem.advice + wayOut }, subjectOf(task));
  }

  fail(failure: Failure, subject?: Subject): void {
    this.report(explain(failure), subject);
  }

  private report(problem: Problem, subject: Subject | undefined): void {
    this.counts.failed++;
    this.driver.emit({ type: 'failed', ...subject, problem });
    if (!subject || this.errors.has(subject.podcastId)) return;
    const error = (subject.episode ? `${subject.episode}: ` : '') + sentenceOf(problem);
    this.errors.set(subject.podcastId, { error, errorEpisode: subject.episodeId });
  }

  /** A feed's error is in the plan, already in words. */
  private failFeed(plan: PodcastPlan, error: string): void {
    const [message = error, advice = ''] = error.split(/\. (?=[A-Z`])(.*)/s);
    this.counts.failed++;
    this.driver.emit({
      type: 'failed',
      ...subjectOf({ plan }),
      problem: { kind: plan.refused ? 'refused' : 'feed', message, advice, transient: !plan.refused },
    });
    this.errors.set(plan.id, { error });
  }

  summary(downloadedBytes: number, interrupted: boolean): Summary {
    return { ...this.counts, remaining: this.open.size + this.waiting, downloadedBytes, interrupted };
  }
}
