import type { JobEvent } from '../events.js';
import { Failed, type Failure } from '../failure/failure.js';
import type { Action, ActionOf, ActionType, Exchanges, ValueOf } from './protocol.js';
import type { Turn } from './turns.js';

/** Actions that the driver answers itself, since they concern other jobs or the user, not the World. */
export type DriverAction =
  | { type: 'report'; event: JobEvent }
  | { type: 'warnAboutRun'; message: string }
  | { type: 'measure'; fromBytes: number; totalBytes: number | undefined }
  | { type: 'acquire'; turn: Turn }
  | { type: 'release'; key: string }
  | { type: 'standBy'; key: string; ms: number }
  | { type: 'load'; module: () => Promise<unknown> };

/** Logic that reads top to bottom. A failed Action is thrown into it as `Failed`. */
export type Job<T> = Generator<Action | DriverAction, T, unknown>;

export function* ask<T extends ActionType>(type: T, fields?: Exchanges[T][0]): Job<ValueOf<T>> {
  const action = { type, ...(fields as object) } as ActionOf<T> as Action;
  // The driver has checked the value against the Action's type.
  return (yield action) as ValueOf<T>;
}

export function* report(event: JobEvent): Job<void> {
  yield { type: 'report', event };
}

export function warn(message: string): Job<void> {
  return report({ type: 'warning', message });
}

/** A warning that is not about the job's own podcast or episode, so that the same one is shown once. */
export function* warnAboutRun(message: string): Job<void> {
  yield { type: 'warnAboutRun', message };
}

/** Reports the progress of the job's next Action, counted on from `fromBytes`. */
export function* measureNext(fromBytes: number, totalBytes: number | undefined): Job<void> {
  yield { type: 'measure', fromBytes, totalBytes };
}

/** Imports a module that most runs do not need. */
export function* load<T>(module: () => Promise<T>): Job<T> {
  return (yield { type: 'load', module }) as T;
}

/** Runs a job once it is its turn, and tells it whether it had to wait. */
export function* inTurn<T>(turn: Turn, job: (hasWaited: boolean) => Job<T>): Job<T> {
  const hasWaited = yield { type: 'acquire', turn };
  try {
    return yield* job(hasWaited === true);
  } finally {
    yield { type: 'release', key: turn.key };
  }
}

/** Runs `job` once no other job of this run holds `key`. */
export function exclusively<T>(key: string, job: Job<T>): Job<T> {
  return inTurn({ key }, () => job);
}

/** Sleeps because of what `key` names, while other work starts in this job's place. */
export function* standBy(key: string, ms: number): Job<void> {
  yield { type: 'standBy', key, ms };
}

export type Outcome<T> = { value: T; failure?: undefined } | { value?: undefined; failure: Failure };

/** Turns a job's failure into a value. An interruption and a bug still end the caller. */
export function* attempt<T>(job: Job<T>): Job<Outcome<T>> {
  try {
    return { value: yield* job };
  } catch (error) {
    if (error instanceof Failed && error.failure.kind !== 'interrupted') return { failure: error.failure };
    throw error;
  }
}
