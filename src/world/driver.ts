import type { Listener, Subject } from '../events.js';
import { Failed } from '../failure/failure.js';
import { isExpected } from './expected.js';
import type { DriverAction, Job } from './job.js';
import type { Action, World } from './protocol.js';

interface Running {
  subject: Subject | undefined;
  measure?: (DriverAction & { type: 'measure' }) | undefined;
}

/** Runs jobs against a World: the one place where logic meets effects. */
export class Driver {
  interrupted = false;
  private lastId = 0;
  private readonly waiters = new Map<string, (() => void)[]>();

  constructor(
    private readonly world: World,
    readonly emit: Listener,
  ) {}

  interrupt(): void {
    this.interrupted = true;
    this.world.interrupt();
  }

  async run<T>(job: Job<T>, subject?: Subject): Promise<T> {
    const running: Running = { subject };
    let step = job.next();
    while (!step.done) {
      let value: unknown;
      try {
        value = await this.answer(step.value, running);
      } catch (error) {
        step = job.throw(error);
        continue;
      }
      step = job.next(value);
    }
    return step.value;
  }

  private answer(action: Action | DriverAction, running: Running): unknown {
    switch (action.type) {
      case 'report':
        if (running.subject) return this.emit({ ...action.event, ...running.subject });
        return action.event.type === 'warning' && this.emit(action.event);
      case 'measure':
        running.measure = action;
        return undefined;
      case 'acquire':
        return this.acquire(action.key);
      case 'release':
        return this.release(action.key);
      default:
        return this.exchange(action, running);
    }
  }

  private acquire(key: string): Promise<void> | undefined {
    const queue = this.waiters.get(key);
    if (queue) return new Promise((resolve) => queue.push(resolve));
    this.waiters.set(key, []);
    return undefined;
  }

  private release(key: string): void {
    const next = this.waiters.get(key)?.shift();
    if (next) next();
    else this.waiters.delete(key);
  }

  private exchange(action: Action, running: Running): Promise<unknown> {
    const id = ++this.lastId;
    const { subject, measure } = running;
    running.measure = undefined;
    const progress = (bytes: number) => {
      if (!subject || !measure) return;
      this.emit({ type: 'progress', bytes: measure.fromBytes + bytes, totalBytes: measure.totalBytes, ...subject });
    };
    const warn = (message: string) => this.emit({ type: 'warning', message, ...subject });
    progress(0);
    return new Promise((resolve, reject) => {
      let answered = false;
      this.world.perform(id, action, (message) => {
        if (answered || message?.id !== id) return warn(`Ignored a stray message around "${action.type}".`);
        if (!isExpected(message, action)) {
          answered = true;
          warn(`Got an unexpected answer to "${action.type}".`);
          return reject(new Failed({ kind: 'unexpected', detail: `unexpected answer to "${action.type}"` }));
        }
        if (message.type === 'progress') return progress(message.bytes);
        answered = true;
        if (message.type === 'done') resolve(message.value);
        else reject(new Failed(message.failure));
      });
    });
  }
}
