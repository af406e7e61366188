import { resolve } from 'node:path';
import { loadConfig, makePlan } from '../../operations.js';
import { formatPlan } from '../../plan/format.js';
import { inChunks } from '../../text/bytes.js';
import { oneLine } from '../../text/safe.js';
import { saveUserFile } from '../../world/files.js';
import type { Context } from '../context.js';
import type { ExitStatus } from '../exit.js';
import { nameLibrary } from '../places.js';
import { printPlan, statusOfPlan } from '../plan-io.js';

export default async function plan(context: Context, podcasts: string[]): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const { offline, refresh, retag } = flags;
  const config = await driver.run(loadConfig(environment, flags.config));
  if (flags.out === '-') flags.json = true;
  await nameLibrary(context, config);
  const options = { podcasts, offline, refresh, retag };
  const made = await context.watching(() => makePlan(driver, config, options, 'print'), {
    workers: config.concurrency,
  });
  if (flags.out && flags.out !== '-') await driver.run(saveUserFile(resolve(flags.out), inChunks(formatPlan(made))));
  await printPlan(context, made);
  // These formats go to another program, so the person at the terminal would see no cause for the exit status.
  for (const { title, error } of flags.json || flags.markdown ? made.podcasts : []) {
    if (error) process.stderr.write(`${oneLine(`error: ${title}: ${error}`)}\n`);
  }
  return statusOfPlan(context, made);
}
