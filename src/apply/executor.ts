import type { Config } from '../config/config.js';
import type { Summary } from '../events.js';
import { endsRun, type Failure, failureOf } from '../failure/failure.js';
import { fold } from '../library/names.js';
import { Coalescer } from '../net/coalesce.js';
import { Hosts } from '../net/hosts.js';
import { runQueue } from '../net/queue.js';
import { type Plan, type PodcastPlan, type Step, stepsOf } from '../plan/plan.js';
import type { Journal } from '../store/journal.js';
import type { Driver } from '../world/driver.js';
import { exists } from '../world/files.js';
import { attempt, type Job, warn } from '../world/job.js';
import { recordError, recordPodcast, sweepWorkFolder } from './bookkeeping.js';
import { adopt } from './steps/adopt.js';
import { move, park } from './steps/move.js';
import { heldBack, removeFiles } from './steps/remove.js';
import { subjectOf, Tally } from './tally.js';
import { isEpisodeTask, type Run, type Task } from './task/task.js';

const EXTRAS_KEPT_BYTES = 32 << 20;
const EXTRAS_LONGEST_PAUSE_MS = 10_000;

export interface Setup {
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
    private readonly setup: Setup,
    private readonly whole: Plan,
  ) {
    const { config, journal, driver } = setup;
    this.run = {
      config,
      journal,
      extras: new Coalescer((bytes) => bytes.length, EXTRAS_KEPT_BYTES),
      extraHosts: new Hosts(EXTRAS_LONGEST_PAUSE_MS),
      downloadedBytes: 0,
    };
    this.tasks = interleave(whole.podcasts.map((plan) => this.tasksOf(plan)));
    this.tally = new Tally(driver, this.tasks);
  }

  async execute(): Promise<Summary> {
    const { driver, journal, config } = this.setup;
    driver.emit({ type: 'phase', phase: 'apply', jobs: this.tasks.length, bytes: this.whole.summary.bytes });
    await this.guarded(this.prepare());
    // Before the downloads too, which may need the room.
    await this.guarded(sweepWorkFolder(journal, config));
    await this.each('adopt', adoptFiles);
    await this.moveAll();
    await this.writeAll('content');
    await this.removeAll();
    await this.writeAll('podcast');
    for (const { id } of this.whole.podcasts) {
      if (!driver.interrupted) await this.guarded(recordError(journal, id, this.tally.errors.get(id)));
    }
    if (!driver.interrupted) await this.guarded(sweepWorkFolder(journal, config));
    await this.guarded(journal.close());
    if (this.fatal) this.tally.fail(this.fatal);
    return this.tally.summary(this.run.downloadedBytes, driver.interrupted && !this.fatal);
  }

  private podcastOf({ id, source = id }: PodcastPlan) {
    return this.setup.config.podcasts.find((podcast) => podcast.source === source);
  }

  private tasksOf(plan: PodcastPlan): Task[] {
    const podcast = this.podcastOf(plan);
    if (!podcast) return [];
    const client = { podcast, network: this.setup.config.network, hosts: this.setup.hosts };
    return [undefined, ...plan.episodes]
      .map((episode) => ({ run: this.run, client, plan, episode, steps: (episode ?? plan).steps ?? [], done: [] }))
      .filter(({ steps }) => steps.length > 0);
  }

  private *prepare(): Job<void> {
    for (const plan of this.whole.podcasts) {
      const podcast = this.podcastOf(plan);
      for (const message of plan.warnings) this.setup.driver.emit({ type: 'warning', ...subjectOf({ plan }), message });
      if (plan.error) this.tally.failFeed(plan, plan.error);
      if (podcast) yield* recordPodcast(this.setup.journal, podcast, plan);
      else if (plan.episodes.length > 0 || plan.steps?.length) {
        this.tally.fail(
          { kind: 'stale', detail: 'this podcast is not in the config, or its URL has changed' },
          subjectOf({ plan }),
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
    if (this.due(phase).length > 0) await this.each(phase, (await import('./content.js')).applyContentSteps);
  }

  private async removeAll(): Promise<void> {
    const staying = new Map<PodcastPlan, Set<unknown>>();
    const removeUnlessHeld = function* (task: Task) {
      staying.set(task.plan, staying.get(task.plan) ?? (yield* heldBack(task, task.plan)));
      if (staying.get(task.plan)?.has(task.episode)) yield* warn('Kept until its replacement is in.');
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
    { concurrency = this.setup.config.concurrency, isFinal = true } = {},
  ): Promise<void> {
    const { driver, hosts, config } = this.setup;
    const perform = async (task: Task) => {
      const isLast =
        isFinal && task.steps.every((step) => PHASES.indexOf(phaseOf(step, task)) <= PHASES.indexOf(phase));
      if (!(await this.guarded(jobFor(task), task))) return;
      if (isLast) this.tally.finish(task);
      else if (task.done.length > 0) driver.emit({ type: 'wait', reason: 'turn', ...subjectOf(task) });
    };
    const urlOf = (task: Task) => (phase === 'content' ? task.episode?.url : undefined);
    await runQueue(this.due(phase), perform, { driver, hosts, network: config.network, concurrency, urlOf });
  }

  /** Runs a job, and says whether it succeeded. Its failure costs its own task, unless it ends the run. */
  private async guarded(job: Job<void>, task?: Task): Promise<boolean> {
    const { driver, lockPath, config, journal } = this.setup;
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
