import { explain } from '../failure/explain.js';
import { failureOf } from '../failure/failure.js';
import { applyPlan, loadConfig, makePlan } from '../operations.js';
import type { Plan } from '../plan/plan.js';
import { modeFor } from '../ui/reporter.js';
import type { Context } from './context.js';
import { EXIT, type ExitStatus } from './exit.js';
import { printPlan, statusOfPlan } from './plan-io.js';

async function applyOrPreview(
  context: Context,
  choose: () => Promise<{ plan?: Plan; podcasts?: string[] }>,
): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const choice = { refresh: flags.refresh, retag: flags.retag, ...(await choose()) };
  const loaded = await driver.run(loadConfig(environment, flags.config));
  const config = { ...loaded, concurrency: flags.concurrency ?? loaded.concurrency };
  const watch = { mode: modeFor(flags), workers: config.concurrency };
  if (!flags.dryRun) {
    const { failed, interrupted } = await context.watching(() => applyPlan(driver, config, choice), watch);
    return failed > 0 || interrupted ? EXIT.failed : EXIT.ok;
  }
  const plan = choice.plan ?? (await context.watching(() => makePlan(driver, config, choice), watch));
  if (flags.json) context.print(`${JSON.stringify({ type: 'plan', plan })}\n`);
  else printPlan(context, plan);
  return statusOfPlan(context, plan);
}

/** What `apply` and `sync` share. With --json, a run that cannot start says why in an event too. */
export function carryOut(
  context: Context,
  choose: () => Promise<{ plan?: Plan; podcasts?: string[] }>,
): Promise<ExitStatus> {
  return applyOrPreview(context, choose).catch((error: unknown) => {
    if (context.flags.json)
      context.print(`${JSON.stringify({ type: 'failed', problem: explain(failureOf(error)) })}\n`);
    throw error;
  });
}
