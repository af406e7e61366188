import type { Config, Podcast } from '../config/config.js';
import type { Summary } from '../events.js';
import { endsRun, type Failure, failureOf } from '../failure/failure.js';
import type { Client } from '../net/client.js';
import { Coalescer } from '../net/coalesce.js';
import { Hosts } from '../net/hosts.js';
import { runQueue } from '../net/queue.js';
import { entryFinder } from '../plan/entries.js';
import { type PodcastPlan, planOf } from '../plan/plan.js';
import type { Journal } from '../store/journal.js';
import { emptyExpired, makeRoom } from '../store/trash.js';
import { sum } from '../text/quantity.js';
import type { Driver, OnStandBy } from '../world/driver.js';
import { exists } from '../world/files.js';
import { attempt, type Job, type Outcome } from '../world/job.js';
import { recordDepartures, recordError, recordPodcast, recordSearched, sweepWorkFolder } from './bookkeeping.js';
import { Links, type LookUpLinks } from './links.js';
import { type Pass, passesOver } from './passes.js';
import { subjectOf, Tally } from './tally.js';
import type { Run, Task } from './task/task.js';

const EXTRAS_KEPT_BYTES = 32 << 20;
const EXTRAS_LONGEST_PAUSE_MS = 10_000;
/** With less room than this, even the ledger may not be written. */
const WORKING_ROOM_BYTES = 1 << 20;

export interface Setup extends Pick<Run, 'mark' | 'others' | 'again'> {
  driver: Driver;
  config: Config;
  journal: Journal;
  hosts: Hosts;
  lockPath: string;
  lookUpLinks: LookUpLinks;
}

/** Gives podcasts' plans what their steps need, just before they are carried out. */
export type Ready = (plans: PodcastPlan[]) => Promise<PodcastPlan[]>;

/** Takes one from each podcast in turn, newest first, so that one slow host does not get every slot. */
function interleave(groups: Task[][]): Task[] {
  const turns = groups.flatMap((tasks) => tasks.toReversed().map((task, turn) => ({ task, turn })));
  return turns.sort((a, b) => a.turn - b.turn).map(({ task }) => task);
}

/** Carries out plans. It knows the plan and the config, and adds no work of its own. */
export class Executor {
  private readonly run: Run;
  private readonly tally: Tally;
  private readonly links: Links;
  private readonly podcastOf: (plan: PodcastPlan) => Podcast | undefined;
  private readonly recorded = new Set<string>();
  private fatal: Failure | undefined;

  constructor(private readonly setup: Setup) {
    const { config, journal, driver, mark, others, again } = setup;
    this.run = {
      config,
      journal,
      mark,
      others,
      again,
      extras: new Coalescer((bytes) => bytes.length, EXTRAS_KEPT_BYTES),
      extraHosts: new Hosts(EXTRAS_LONGEST_PAUSE_MS),
      downloadedBytes: 0,
      sounds: new Map(),
      rejoined: new Set(),
      flushedFolders: new Set(),
    };
    this.tally = new Tally(driver);
    this.links = new Links(driver, setup.lookUpLinks);
    this.podcastOf = entryFinder(config.podcasts);
  }

  /**
   * Takes the batches off their list one by one. Returns the ids of the podcasts in which a download turned out to be
   * an episode that the library had.
   */
  async carryOut(batches: PodcastPlan[][], ready: Ready): Promise<Set<string>> {
    const { run } = this;
    run.rejoined = new Set();
    run.sounds.clear();
    await this.carryOutFirst(batches, ready);
    while (batches.length > 0 && !this.setup.driver.interrupted)
      await this.withOutcome(this.carryOutLater(batches.shift() ?? [], ready));
    return run.rejoined;
  }

  /** `isFresh` says that the plans were made in this run, and so are whole. */
  async finish({ isFresh }: { isFresh: boolean }): Promise<Summary> {
    const { driver, journal } = this.setup;
    if (!driver.interrupted) await this.guarded(this.tidy(isFresh));
    await this.guarded(journal.close());
    if (this.fatal) this.tally.fail(this.fatal);
    return this.tally.summary(this.run.downloadedBytes, driver.interrupted && !this.fatal);
  }

  /** Shares the fetch with the tags and sidecars of this run. */
  readonly fetchCover = async (podcast: Podcast, url: string): Promise<Outcome<Uint8Array>> => {
    const { fetchExtra } = await import('./transfer/extras.js');
    const asker = { run: this.run, client: this.clientOf(podcast) };
    return this.setup.driver.run(attempt(fetchExtra(asker, 'cover', url)));
  };

  private clientOf(podcast: Podcast): Client {
    const { config, hosts } = this.setup;
    return { podcast, network: config.network, hosts, concurrency: config.concurrency };
  }

  private tasksOf(plan: PodcastPlan): Task[] {
    const podcast = this.podcastOf(plan);
    if (!podcast) return [];
    const client = this.clientOf(podcast);
    return [undefined, ...plan.episodes.filter(({ id }) => !this.tally.hasFailed(plan.id, id))]
      .map((episode) => ({ run: this.run, client, plan, episode, steps: (episode ?? plan).steps ?? [], done: [] }))
      .filter(({ steps }) => steps.length > 0);
  }

  private countTasks(plans: PodcastPlan[]): number {
    return sum(plans, (plan) => this.tasksOf(plan).length);
  }

  private open(plans: PodcastPlan[]): Task[] {
    const tasks = interleave(plans.map((plan) => this.tasksOf(plan)));
    for (const task of tasks) this.tally.open.add(task);
    return tasks;
  }

  private async carryOutFirst(batches: PodcastPlan[][], ready: Ready): Promise<void> {
    const { driver, config } = this.setup;
    const plans = await ready(batches.shift() ?? []);
    const tasks = this.open(plans);
    const waiting = batches.flat();
    this.tally.waiting = this.countTasks(waiting);
    const { bytes } = planOf([...plans, ...waiting]).summary;
    driver.emit({ type: 'phase', phase: 'apply', jobs: tasks.length + this.tally.waiting, bytes });
    if (tasks.length > 0) await this.guarded(makeRoom(config, WORKING_ROOM_BYTES));
    await this.guarded(this.prepare(plans));
    // Before the downloads too, which may need the room.
    await this.guarded(sweepWorkFolder(this.run));
    await this.performAll(tasks);
  }

  private async carryOutLater(batch: PodcastPlan[], ready: Ready): Promise<void> {
    const plans = await ready(batch);
    this.tally.waiting -= this.countTasks(batch);
    for (const plan of plans) this.tally.tell(plan);
    await this.performAll(this.open(plans));
  }

  private *prepare(plans: PodcastPlan[]): Job<void> {
    for (const plan of plans) {
      const podcast = this.podcastOf(plan);
      this.tally.tell(plan);
      if (podcast && !plan.refused) {
        yield* recordPodcast(this.run, podcast, plan);
        this.recorded.add(plan.id);
      } else if (plan.episodes.length > 0 || plan.steps?.length) {
        const detail = 'this podcast is not in the config, or its URL has changed';
        this.tally.fail({ kind: 'stale', detail }, subjectOf({ plan }));
      }
    }
    yield* recordDepartures(this.run);
  }

  private *tidy(isFresh: boolean): Job<void> {
    const { journal, config } = this.setup;
    for (const id of this.recorded) {
      const error = this.tally.errors.get(id);
      yield* recordError(journal, id, error);
      if (isFresh && !error) yield* recordSearched(journal, id);
    }
    yield* sweepWorkFolder(this.run);
    // Last, so that a sync can still restore what is due to go today.
    yield* emptyExpired(journal, config);
  }

  private async performAll(tasks: Task[]): Promise<void> {
    for (const pass of passesOver(tasks)) await this.perform(pass, tasks);
  }

  private async perform(pass: Pass, tasks: Task[]): Promise<void> {
    const { driver, config } = this.setup;
    const due = tasks.filter((task) => this.tally.open.has(task) && pass.isDue(task));
    if (due.length === 0) return;
    const jobFor = await pass.loadJob();
    const performOne = async (task: Task, onStandBy: OnStandBy) => {
      const runJob = () => driver.run(jobFor(task), subjectOf(task), onStandBy);
      if (!(await this.withOutcome(this.links.withFreshLink(task, runJob), task))) return;
      if (pass.isLast(task)) this.tally.finish(task);
      else if (task.done.length > 0) driver.emit({ type: 'wait', reason: 'turn', ...subjectOf(task) });
    };
    await runQueue(due, performOne, {
      driver,
      concurrency: pass.isSerial ? 1 : config.concurrency,
      urlOf: (task) => (pass.sendsRequests ? task.episode?.url : undefined),
      groupOf: (task) => task.plan,
    });
  }

  private guarded(job: Job<void>): Promise<boolean> {
    return this.withOutcome(this.setup.driver.run(job));
  }

  /** Says whether the work succeeded. Its failure costs its own task, unless it ends the run. */
  private async withOutcome(work: Promise<void>, task?: Task): Promise<boolean> {
    const { driver, lockPath, config, journal } = this.setup;
    try {
      await work;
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
