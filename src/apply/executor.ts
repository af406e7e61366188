import pLimit from 'p-limit';
import type { Config } from '../config/config.js';
import type { Summary } from '../events.js';
import { endsRun, type Failure, failureOf } from '../failure/failure.js';
import { fold } from '../library/names.js';
import { Coalescer } from '../net/coalesce.js';
import { Hosts } from '../net/hosts.js';
import { type Plan, type PodcastPlan, type Step, stepsOf } from '../plan/plan.js';
import type { Driver } from '../world/driver.js';
import { exists } from '../world/files.js';
import { attempt, type Job, warn } from '../world/job.js';
import { adopt } from './adopt.js';
import { recordError, recordPodcast, sweepWorkFolder } from './bookkeeping.js';
import type { Journal } from './journal.js';
import { move, park } from './move.js';
import { heldBack, removeFiles } from './remove.js';
import { subjectOf, Tally } from './tally.js';
import { isEpisodeTask, type Run, type Task } from './task.js';

const EXTRAS_KEPT_BYTES = 32 << 20;
const EXTRAS_LONGEST_PAUSE_MS = 10_000;

export interface Site {
  driver: Driver;
  config: Config;
  journal: Journal;
  hosts: Hosts;
  lockPath: string;
}

/** The phases of a run. Each op waits for all of the phase before it, across podcasts. */
const PHASES = ['adopt', 'move', 'content', 'remove', 'podcast'] as const;
type Phase = (typeof PHASES)[number];

function phaseOf({ op }: Step, task: Task): Phase {
  if (op === 'adopt' || op === 'move' || op === 'remove') return op;
  return task.episode ? 'content' : 'podcast';
}

/** Takes one from each podcast in turn, newest first, so that one slow host does not get every slot. */
function interleave(groups: Task[][]): Task[] {
  const turns = groups.flatMap((tasks) => tasks.toReversed().map((task, turn) => ({ task, turn })));
  return turns.sort((a, b) => a.turn - b.turn).map(({ task }) => task);
}

function* adoptFiles(task: Task): Job<void> {
  if (isEpisodeTask(task)) for (const step of stepsOf(task, 'adopt')) yield* adopt(task, step);
}

/** Carries out a plan. It knows the plan and the config, and adds no work of its own. */
export class Executor {
  private readonly run: Run;
  private readonly tasks: Task[];
  private readonly tally: Tally;
  private fatal: Failure | undefined;

  constructor(
    private readonly site: Site,
    private readonly plan: Plan,
  ) {
    const { config, journal, driver } = site;
    this.run = {
      config,
      journal,
      extras: new Coalescer((bytes) => bytes.length, EXTRAS_KEPT_BYTES),
      extraHosts: new Hosts(EXTRAS_LONGEST_PAUSE_MS),
      downloadedBytes: 0,
    };
    this.tasks = interleave(plan.podcasts.map((show) => this.tasksOf(show)));
    this.tally = new Tally(driver, this.tasks);
  }

  async execute(): Promise<Summary> {
    const { driver, journal, config } = this.site;
    driver.emit({ type: 'phase', phase: 'apply', jobs: this.tasks.length, bytes: this.plan.summary.bytes });
    await this.guarded(this.prepare());
    // Before the downloads too, which may need the room.
    await this.guarded(sweepWorkFolder(journal, config));
    await this.each('adopt', adoptFiles);
    await this.moveAll();
    await this.writeAll('content');
    await this.removeAll();
    await this.writeAll('podcast');
    for (const { id } of this.plan.podcasts) {
      if (!driver.interrupted) await this.guarded(recordError(journal, id, this.tally.errors.get(id)));
    }
    if (!driver.interrupted) await this.guarded(sweepWorkFolder(journal, config));
    await this.guarded(journal.close());
    if (this.fatal) this.tally.fail(this.fatal);
    return this.tally.summary(this.run.downloadedBytes, driver.interrupted && !this.fatal);
  }

  private podcastOf({ id, source = id }: PodcastPlan) {
    return this.site.config.podcasts.find((podcast) => podcast.source === source);
  }

  private tasksOf(show: PodcastPlan): Task[] {
    const podcast = this.podcastOf(show);
    if (!podcast) return [];
    const client = { podcast, network: this.site.config.network, hosts: this.site.hosts };
    return [undefined, ...show.episodes]
      .map((episode) => ({ run: this.run, client, show, episode, steps: (episode ?? show).steps ?? [], done: [] }))
      .filter(({ steps }) => steps.length > 0);
  }

  private *prepare(): Job<void> {
    for (const show of this.plan.podcasts) {
      const podcast = this.podcastOf(show);
      for (const message of show.warnings) this.site.driver.emit({ type: 'warning', ...subjectOf({ show }), message });
      if (show.error) this.tally.failFeed(show, show.error);
      if (podcast) yield* recordPodcast(this.site.journal, podcast, show);
      else if (show.episodes.length > 0 || show.steps?.length) {
        this.tally.fail(
          { kind: 'stale', detail: 'this podcast is not in the config, or its URL has changed' },
          subjectOf({ show }),
        );
      }
    }
  }

  /** One at a time, since a move removes the folder that it empties, and another may be about to use it. */
  private async moveAll(): Promise<void> {
    const moves = this.tasks.flatMap((task) => stepsOf(task, 'move'));
    const targets = new Set(moves.map(({ to }) => fold(to)));
    const parkBlockers = function* (task: Task) {
      for (const step of stepsOf(task, 'move')) if (targets.has(fold(step.from))) yield* park(task, step);
    };
    await this.each('move', parkBlockers, { concurrency: 1, isFinal: false });
    const spelledFolders = new Set<string>();
    const moveFiles = function* (task: Task) {
      for (const step of stepsOf(task, 'move')) yield* move(task, step, spelledFolders);
    };
    await this.each('move', moveFiles, { concurrency: 1 });
  }

  private async writeAll(phase: 'content' | 'podcast'): Promise<void> {
    // The taggers are loaded only when there is something to tag or write.
    if (this.due(phase).length > 0) await this.each(phase, (await import('./content.js')).bringContent);
  }

  private async removeAll(): Promise<void> {
    const staying = new Map<PodcastPlan, Set<unknown>>();
    const removeUnlessHeld = function* (task: Task) {
      staying.set(task.show, staying.get(task.show) ?? (yield* heldBack(task, task.show)));
      if (staying.get(task.show)?.has(task.episode)) yield* warn('Kept until its replacement is in.');
      else if (isEpisodeTask(task)) yield* removeFiles(task);
    };
    await this.each('remove', removeUnlessHeld, { concurrency: 1 });
  }

  private due(phase: Phase): Task[] {
    return this.tasks.filter(
      (task) => this.tally.open.has(task) && task.steps.some((step) => phaseOf(step, task) === phase),
    );
  }

  private async each(
    phase: Phase,
    jobFor: (task: Task) => Job<void>,
    { concurrency = this.site.config.concurrency, isFinal = true } = {},
  ): Promise<void> {
    const { driver, hosts } = this.site;
    const limit = pLimit(concurrency);
    const deferred: Task[] = [];
    const perform = async (task: Task, mayDefer: boolean) => {
      if (driver.interrupted) return;
      const url = task.episode?.url;
      // A host that asked for a pause must not keep the others' episodes waiting.
      if (mayDefer && url && hosts.of(url).pausedUntilMs > 0) return void deferred.push(task);
      const isLast =
        isFinal && task.steps.every((step) => PHASES.indexOf(phaseOf(step, task)) <= PHASES.indexOf(phase));
      if (!(await this.guarded(jobFor(task), task))) return;
      if (isLast) this.tally.finish(task);
      else if (task.done.length > 0) driver.emit({ type: 'wait', reason: 'turn', ...subjectOf(task) });
    };
    const firstRound = this.due(phase).map((task) => limit(perform, task, true));
    const secondRound = limit(() => deferred.splice(0).map((task) => limit(perform, task, false)));
    await Promise.all([...firstRound, ...(await secondRound)]);
  }

  /** Runs a job, and says whether it succeeded. Its failure costs its own task, unless it ends the run. */
  private async guarded(job: Job<void>, task?: Task): Promise<boolean> {
    const { driver, lockPath, config, journal } = this.site;
    try {
      await driver.run(job, task && subjectOf(task));
      return true;
    } catch (error) {
      let failure = failureOf(error);
      if (failure.kind === 'interrupted' || (driver.interrupted && task)) return false;
      // Our own lock file going missing tells a vanished mount from one missing file.
      if (!(await driver.run(attempt(exists(lockPath)))).value) failure = { kind: 'disk-gone', path: config.library };
      if (task && !endsRun(failure) && !journal.broken) this.tally.failTask(task, failure);
      else {
        this.fatal ??= failure;
        driver.interrupt();
      }
      return false;
    }
  }
}
