import { Failed, type Failure } from '../failure/failure.js';
import { attempt, inTurn, type Job } from '../world/job.js';

/** Lets jobs that want the same thing share one fetch. A failure reaches those who waited for it, and no one after. */
export class Coalescer<T> {
  private readonly values = new Map<string, T>();
  private readonly failures = new Map<string, Failure>();
  private weight = 0;

  constructor(
    private readonly weigh: (value: T) => number = () => 0,
    private readonly maxWeight = 0,
  ) {}

  hasFailed(key: string): boolean {
    return this.failures.has(key);
  }

  get(key: string, fetch: () => Job<T>): Job<T> {
    const earlierFailure = this.failures.get(key);
    return inTurn({ key: `fetch ${key}`, isSlow: true }, () => this.fetchUnlessSettled(key, fetch, earlierFailure));
  }

  private *fetchUnlessSettled(key: string, fetch: () => Job<T>, earlierFailure: Failure | undefined): Job<T> {
    const known = this.values.get(key);
    if (known !== undefined) {
      this.values.delete(key);
      this.values.set(key, known);
      return known;
    }
    const failure = this.failures.get(key);
    if (failure && failure !== earlierFailure) throw new Failed(failure);
    const outcome = yield* attempt(fetch());
    if (outcome.failure) {
      this.failures.set(key, { ...outcome.failure });
      throw new Failed(outcome.failure);
    }
    this.keep(key, outcome.value);
    return outcome.value;
  }

  /** Makes room by dropping the values that were used longest ago. */
  private keep(key: string, value: T): void {
    this.weight += this.weigh(value);
    for (const [oldKey, oldValue] of this.values) {
      if (this.weight <= this.maxWeight) break;
      this.values.delete(oldKey);
      this.weight -= this.weigh(oldValue);
    }
    this.values.set(key, value);
  }
}
