import type { Config } from '../config/config.js';
import type { Event } from '../events.js';
import { explain } from '../failure/explain.js';
import { failureOf } from '../failure/failure.js';
import { type ApplyOptions, applyPlan, loadConfig, makePlan } from '../operations.js';
import { modeFor } from '../ui/reporter.js';
import { RunRecord, runAfterSync } from './after-sync.js';
import { type Context, complain } from './context.js';
import { EXIT, type ExitStatus } from './exit.js';
import { nameLibrary } from './places.js';
import { printPlan, statusOfPlan } from './plan-io.js';

/** Says why a run could not start: in words and, with --json, in an event too. */
function giveUp(context: Context, error: unknown, record?: RunRecord): ExitStatus {
  const event: Event = { type: 'failed', problem: explain(failureOf(error)) };
  record?.listen(event);
  if (context.flags.json) context.print(`${JSON.stringify(event)}\n`);
  return complain(error);
}

async function preview(context: Context, config: Config, choice: ApplyOptions): Promise<ExitStatus> {
  const { driver, flags } = context;
  await nameLibrary(context, config);
  const watch = { mode: modeFor(flags), workers: config.concurrency };
  const plan = choice.plan ?? (await context.watching(() => makePlan(driver, config, choice), watch));
  if (flags.json) context.print(`${JSON.stringify({ type: 'plan', plan })}\n`);
  else await printPlan(context, plan);
  return statusOfPlan(context, plan);
}

async function apply(context: Context, config: Config, choice: ApplyOptions, record: RunRecord): Promise<ExitStatus> {
  await nameLibrary(context, config);
  const watch = { mode: modeFor(context.flags), workers: config.concurrency, listen: record.listen };
  const { failed, interrupted } = await context.watching(() => applyPlan(context.driver, config, choice), watch);
  return failed > 0 || interrupted ? EXIT.failed : EXIT.ok;
}

async function applyOrPreview(context: Context, choose: () => Promise<ApplyOptions>): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const choice = { refresh: flags.refresh, retag: flags.retag, ...(await choose()) };
  const loaded = await driver.run(loadConfig(environment, flags.config));
  const config = {
    ...loaded,
    concurrency: flags.concurrency ?? loaded.concurrency,
    isConcurrencySet: loaded.isConcurrencySet || flags.concurrency !== undefined,
  };
  if (flags.dryRun) return preview(context, config, choice);
  const record = new RunRecord();
  const status = await apply(context, config, choice, record).catch((error) => giveUp(context, error, record));
  const variables = record.variables(config, context.forcedStatus ?? status);
  return runAfterSync(context, config, variables).then(() => status, complain);
}

/** What `apply`, `sync` and `get` share. */
export function carryOut(context: Context, choose: () => Promise<ApplyOptions>): Promise<ExitStatus> {
  return applyOrPreview(context, choose).catch((error) => giveUp(context, error));
}
