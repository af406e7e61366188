import type { Driver, OnStandBy } from '../world/driver.js';
import { hostKey } from './hosts.js';

/** Each job that stands by holds some memory, a cover for instance, so only so many may beyond `concurrency`. */
const EXTRA_STANDING_BY = 64;

export interface QueueOptions<T> {
  driver: Driver;
  concurrency: number;
  /** Where the work sends its first request, if it sends any. */
  urlOf: (work: T) => string | undefined;
  /** The podcast that the work belongs to. Its links tend to lead to one host, whichever they start at. */
  groupOf?: (work: T) => unknown;
}

/** Work that is likely to meet the same hold-up: it is of one podcast, and starts at one host. */
interface Lane<T> {
  host: string;
  /** How many of its jobs stand by. */
  standingBy: number;
  /** Its work that was passed over, in order, and how much of that has started since. */
  backlog: T[];
  started: number;
}

/** Hands out work in order, but passes over any that would only stand by. */
class Lanes<T> {
  private readonly lanes = new Map<unknown, Map<string, Lane<T>>>();
  private readonly withBacklog = new Set<Lane<T>>();
  /** How many jobs stand by for each key. */
  private readonly waiting = new Map<string, number>();
  private readonly unseen: Iterator<T>;

  constructor(
    queue: T[],
    private readonly options: QueueOptions<T>,
  ) {
    this.unseen = queue.values();
  }

  next(): { work: T; lane: Lane<T> } | undefined {
    for (const lane of this.withBacklog) {
      if (this.isHeldUp(lane)) continue;
      const work = lane.backlog[lane.started++] as T;
      // It goes to the back, so that podcasts take turns.
      this.withBacklog.delete(lane);
      if (lane.started < lane.backlog.length) this.withBacklog.add(lane);
      return { work, lane };
    }
    for (let step = this.unseen.next(); !step.done; step = this.unseen.next()) {
      const lane = this.laneOf(step.value);
      if (!this.isHeldUp(lane)) return { work: step.value, lane };
      lane.backlog.push(step.value);
      this.withBacklog.add(lane);
    }
    return undefined;
  }

  noteStandingBy(lane: Lane<T>, key: string, change: number): void {
    lane.standingBy += change;
    const count = (this.waiting.get(key) ?? 0) + change;
    if (count > 0) this.waiting.set(key, count);
    else this.waiting.delete(key);
  }

  private isHeldUp({ standingBy, host }: Lane<T>): boolean {
    return standingBy > 0 || this.waiting.has(host);
  }

  private laneOf(work: T): Lane<T> {
    const group = this.options.groupOf?.(work);
    const host = hostKey(this.options.urlOf(work) ?? '');
    const byHost = this.lanes.get(group) ?? new Map<string, Lane<T>>();
    const lane = byHost.get(host) ?? { host, standingBy: 0, backlog: [], started: 0 };
    this.lanes.set(group, byHost.set(host, lane));
    return lane;
  }
}

/**
 * Performs the work in order, `concurrency` at once, until all is done or the run is interrupted. A job that stands
 * by, as for a busy host, does not count meanwhile. For that, `perform` passes `onStandBy` on to the driver.
 */
export function runQueue<T>(
  queue: T[],
  perform: (work: T, onStandBy: OnStandBy) => Promise<void>,
  options: QueueOptions<T>,
): Promise<void> {
  const { driver, concurrency } = options;
  const lanes = new Lanes(queue, options);
  let underWay = 0;
  let standingBy = 0;
  const hasRoom = () => underWay - standingBy < concurrency && standingBy < concurrency + EXTRA_STANDING_BY;

  return new Promise((resolve, reject) => {
    function start(work: T, lane: Lane<T>): void {
      underWay++;
      const onStandBy: OnStandBy = (key, isStandingBy) => {
        const change = isStandingBy ? 1 : -1;
        standingBy += change;
        lanes.noteStandingBy(lane, key, change);
        queueMicrotask(fill);
      };
      perform(work, onStandBy).then(() => {
        underWay--;
        fill();
      }, reject);
    }
    function fill(): void {
      while (hasRoom() && !driver.interrupted) {
        const next = lanes.next();
        if (!next) break;
        start(next.work, next.lane);
      }
      if (underWay === 0) resolve();
    }
    fill();
  });
}
