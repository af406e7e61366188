import { Executor } from './apply/executor.js';
import { warnIfTooBig } from './apply/space.js';
import type { Config } from './config/config.js';
import { locateConfig, readConfigFile } from './config/locate.js';
import { parseConfig } from './config/parse.js';
import type { Summary } from './events.js';
import { failureOf } from './failure/failure.js';
import type { Ledger } from './library/ledger.js';
import { Hosts } from './net/hosts.js';
import type { Plan } from './plan/plan.js';
import { loadLedger } from './store/ledger.js';
import { withLockedLibrary } from './store/locked.js';
import { checkMounted } from './store/mount.js';
import { Feeds } from './survey/feeds.js';
import { Survey } from './survey/survey.js';
import type { Driver } from './world/driver.js';
import type { Job } from './world/job.js';
import type { Environment } from './world/protocol.js';

// The main job, for any World. The command line, the public API and the simulation all come through here.

export function* loadConfig(
  environment: Environment,
  chosen: string | undefined,
  options?: { allowUnset: boolean },
): Job<Config> {
  return parseConfig(
    yield* readConfigFile(yield* locateConfig(environment, chosen), environment),
    environment,
    options,
  );
}

export function* readLedger(config: Config): Job<Ledger> {
  yield* checkMounted(config);
  return (yield* loadLedger(config.library)).ledger;
}

export function surveyOf(
  driver: Driver,
  config: Config,
  ledger: Ledger,
  { offline = false, refresh = false, hosts = new Hosts() } = {},
): Survey {
  return new Survey(driver, config, ledger, new Feeds(driver, config, hosts, { offline, refresh }));
}

export interface PlanOptions {
  /** Names, URLs or ids. By default, all. */
  podcasts?: readonly string[] | undefined;
  offline?: boolean | undefined;
  /** Fetch each feed whole, whatever the cache holds. */
  refresh?: boolean | undefined;
  /** Write again each tag that differs from what a download would get today. */
  retag?: boolean | undefined;
  /** The ids of held episodes to fetch anew. */
  again?: readonly string[] | undefined;
}

export async function makePlan(driver: Driver, config: Config, options: PlanOptions = {}): Promise<Plan> {
  const survey = surveyOf(driver, config, await driver.run(readLedger(config)), options);
  const plan = await survey.plan(options.podcasts ?? []);
  await driver.run(warnIfTooBig(config.library, plan));
  return plan;
}

export interface ApplyOptions extends PlanOptions {
  plan?: Plan | undefined;
}

function applyUnderLock(driver: Driver, config: Config, options: ApplyOptions): Promise<Summary> {
  return withLockedLibrary(driver, config, async (journal, lockPath) => {
    const hosts = new Hosts();
    const survey = surveyOf(driver, config, journal.ledger, { ...options, hosts });
    const plan = await survey.withSecrets(options.plan ?? (await survey.plan(options.podcasts ?? [])));
    await driver.run(warnIfTooBig(config.library, plan));
    return new Executor({ driver, config, journal, hosts, lockPath }, plan).execute();
  });
}

/** Applies the given plan or, under the same lock, a fresh one. */
export async function applyPlan(driver: Driver, config: Config, options: ApplyOptions = {}): Promise<Summary> {
  const summary = await applyUnderLock(driver, config, options).catch((error: unknown) => {
    if (failureOf(error).kind !== 'interrupted') throw error;
    return { done: 0, skipped: 0, failed: 0, removed: 0, remaining: 0, downloadedBytes: 0, interrupted: true };
  });
  driver.emit({ type: 'summary', ...summary });
  return summary;
}
