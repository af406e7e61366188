import type { Config } from './config/config.js';
import type { Event, Summary } from './events.js';
import { explain, type Problem } from './failure/explain.js';
import { failureOf, refuse } from './failure/failure.js';
import { LIMITS } from './limits.js';
import { applyPlan, loadConfig, makePlan } from './operations.js';
import { checkPlan, readPlan } from './plan/parse.js';
import type { EpisodePlan, Plan, PodcastPlan, Step } from './plan/plan.js';
import { Driver } from './world/driver.js';
import { readEnvironment } from './world/node/environment.js';
import { NodeWorld } from './world/node/world.js';

export type { EpisodePlan, Event, Plan, PodcastPlan, Problem, Step, Summary };

/** Why a call could not start or finish, such as a bad config or a locked library. */
export class SeanceError extends Error {
  override readonly name = 'SeanceError';

  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export interface Options {
  /** The config file's path. By default it is found as the command finds it. */
  config?: string;
  onEvent?: (event: Event) => void;
  /** Stops promptly, and keeps partial work. */
  signal?: AbortSignal;
}

export interface PlanOptions extends Options {
  /** Names, URLs or ids of the podcasts to plan. By default, all. */
  podcasts?: string[];
  offline?: boolean;
}

export interface ApplyOptions extends Options {
  concurrency?: number;
}

function publicError(error: unknown): SeanceError {
  return new SeanceError(explain(failureOf(error)));
}

async function onThisMachine<T>(
  { config, onEvent, signal }: Options,
  work: (driver: Driver, config: Config) => Promise<T>,
): Promise<T> {
  const world = new NodeWorld();
  const thrown: unknown[] = [];
  const driver = new Driver(world, (event) => {
    try {
      onEvent?.(event);
    } catch (error) {
      // The listener's error belongs to the caller, who gets it once the work has stopped safely.
      thrown.push(error);
      driver.interrupt();
    }
  });
  const interrupt = () => driver.interrupt();
  signal?.addEventListener('abort', interrupt);
  if (signal?.aborted) interrupt();
  const start = async () => work(driver, await driver.run(loadConfig(readEnvironment(), config)));
  const [outcome] = await Promise.allSettled([start()]);
  signal?.removeEventListener('abort', interrupt);
  await world.close();
  if (thrown.length > 0) throw thrown[0];
  if (outcome.status === 'rejected') throw publicError(outcome.reason);
  return outcome.value;
}

/** The difference between the config and the library. A feed that fails is an `error` in the plan. */
export function plan(options: PlanOptions = {}): Promise<Plan> {
  return onThisMachine(options, async (driver, config) =>
    JSON.parse(JSON.stringify(await makePlan(driver, config, options))),
  );
}

/** Carries out a plan. An episode that fails is an event, and is counted in the summary. */
export function apply(planned: Plan, options: ApplyOptions = {}): Promise<Summary> {
  return onThisMachine(options, (driver, config) => {
    const { concurrency = config.concurrency } = options;
    if (!Number.isInteger(concurrency) || concurrency < 1 || concurrency > LIMITS.concurrency) {
      throw refuse(`concurrency cannot be ${concurrency}`, `Give a whole number from 1 to ${LIMITS.concurrency}.`);
    }
    return applyPlan(driver, { ...config, concurrency }, { plan: checkPlan(planned, 'The plan') });
  });
}

/** Reads and validates a saved plan. */
export function parsePlan(source: string | Uint8Array): Plan {
  try {
    return readPlan(source, 'The plan');
  } catch (error) {
    throw publicError(error);
  }
}
