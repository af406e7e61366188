import type { Podcast } from '../config/config.js';
import { type Failure, failureOf, mayBeExpiredLink } from '../failure/failure.js';
import type { PodcastPlan } from '../plan/plan.js';
import type { Driver } from '../world/driver.js';
import { ask } from '../world/job.js';
import { isEpisodeTask, type Task } from './task/task.js';

/** After a look-up that did not help, the links are taken for dead and not expired, for this long. */
const REST_MS = 10 * 60_000;

/** Reads a podcast's feed again, and gives today's URL of each planned episode by its id. */
export type LookUpLinks = (plan: PodcastPlan, podcast: Podcast) => Promise<Map<string, string>>;

/** Renews signed links that expired in a long queue or a saved plan. It adds no episode to the plan. */
export class Links {
  private readonly latest = new Map<PodcastPlan, Map<string, string>>();
  private readonly restUntilMs = new Map<PodcastPlan, number>();
  private readonly turns = new Map<PodcastPlan, Promise<boolean>>();

  constructor(
    private readonly driver: Driver,
    private readonly lookUp: LookUpLinks,
  ) {}

  /** Does a task's work, and once more if its link was refused and the feed has another. */
  async withFreshLink(task: Task, work: () => Promise<void>): Promise<void> {
    this.update(task);
    try {
      await work();
    } catch (error) {
      if (!(await this.renew(task, failureOf(error)))) throw error;
      task.done.pop();
      await work().catch(async (again: unknown) => {
        await this.rest(task);
        throw again;
      });
    }
  }

  /** Gives a task the newest link that is known for it, and says whether that is another one. */
  private update(task: Task): boolean {
    const url = task.episode?.url && this.latest.get(task.plan)?.get(task.episode.id);
    if (!task.episode || !url || url === task.episode.url) return false;
    task.episode.url = url;
    return true;
  }

  /** Whether a task that failed in this way now has another link to try. */
  private async renew(task: Task, failure: Failure): Promise<boolean> {
    if (!isEpisodeTask(task) || task.done.at(-1) !== 'download' || !mayBeExpiredLink(failure)) return false;
    // One at a time, so that each task profits from the look-up before it, or from the rest that it earned.
    const lookUp = () => this.lookUpAgain(task);
    const turn = this.turns.get(task.plan)?.then(lookUp, lookUp) ?? lookUp();
    this.turns.set(task.plan, turn);
    return turn;
  }

  private async lookUpAgain(task: Task): Promise<boolean> {
    if (this.update(task)) return true;
    if ((await this.driver.run(ask('now'))) < (this.restUntilMs.get(task.plan) ?? 0)) return false;
    this.latest.set(task.plan, await this.lookUp(task.plan, task.client.podcast));
    if (this.update(task)) return true;
    await this.rest(task);
    return false;
  }

  private async rest({ plan }: Task): Promise<void> {
    this.restUntilMs.set(plan, (await this.driver.run(ask('now'))) + REST_MS);
  }
}
