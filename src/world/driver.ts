import type { Listener, Subject } from '../events.js';
import { Failed } from '../failure/failure.js';
import { isExpected } from './expected.js';
import type { DriverAction, Job } from './job.js';
import type { Action, World } from './protocol.js';
import { type Turn, Turns } from './turns.js';

/** Hears when a job starts and stops standing by, and for what. */
export type OnStandBy = (key: string, isStandingBy: boolean) => void;

interface Running {
  subject: Subject | undefined;
  onStandBy: OnStandBy | undefined;
  measure?: (DriverAction & { type: 'measure' }) | undefined;
}

/** Runs jobs against a World: the one place where logic meets effects. */
export class Driver {
  interrupted = false;
  private lastId = 0;
  private readonly turns = new Turns();

  constructor(
    private readonly world: World,
    readonly emit: Listener,
  ) {}

  interrupt(): void {
    this.interrupted = true;
    this.world.interrupt();
  }

  async run<T>(job: Job<T>, subject?: Subject, onStandBy?: OnStandBy): Promise<T> {
    const running: Running = { subject, onStandBy };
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
      case 'warnAboutRun':
        return this.emit({ type: 'warning', message: action.message });
      case 'measure':
        running.measure = action;
        return undefined;
      case 'acquire':
        return this.acquire(action.turn, running);
      case 'release':
        return this.turns.release(action.key);
      case 'standBy':
        return this.standBy(action.key, this.exchange({ type: 'sleep', ms: action.ms }, running), running);
      case 'load':
        return action.module();
      default:
        return this.exchange(action, running);
    }
  }

  /** Says whether the job had to wait. */
  private acquire(turn: Turn, running: Running): Promise<boolean> | boolean {
    const wait = this.turns.acquire(turn);
    if (!wait) return false;
    const { subject } = running;
    if (turn.host && subject) this.emit({ type: 'wait', reason: 'turn', host: turn.host, ...subject });
    return (turn.isSlow ? this.standBy(turn.key, wait, running) : wait).then(() => true);
  }

  private standBy(key: string, wait: Promise<unknown>, { onStandBy }: Running): Promise<unknown> {
    onStandBy?.(key, true);
    return wait.finally(() => onStandBy?.(key, false));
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
