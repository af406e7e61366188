import type { JobEvent } from '../events.js';
import { Failed, type Failure } from '../failure/failure.js';
import type { Action, ActionOf, ActionType, Exchanges, ValueOf } from './protocol.js';

/** Actions that the driver answers itself, since they concern other jobs or the user, not the World. */
export type DriverAction =
  | { type: 'report'; event: JobEvent }
  | { type: 'measure'; fromBytes: number; totalBytes: number | undefined }
  | { type: 'acquire' | 'release'; key: string };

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

/** Reports the progress of the job's next Action, counted on from `fromBytes`. */
export function* measureNext(fromBytes: number, totalBytes: number | undefined): Job<void> {
  yield { type: 'measure', fromBytes, totalBytes };
}

/** Runs `job` once no other job of this run holds `key`. */
export function* exclusively<T>(key: string, job: Job<T>): Job<T> {
  yield { type: 'acquire', key };
  try {
    return yield* job;
  } finally {
    yield { type: 'release', key };
  }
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
