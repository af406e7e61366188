import type { Config } from '../config/config.js';
import type { Driver } from '../world/driver.js';
import { ask, attempt } from '../world/job.js';
import { Journal } from './journal.js';
import { lockLibrary } from './lock.js';
import { checkMounted, rememberMount } from './mount.js';

/** Holds the library's lock, with its ledger open, for as long as `work` takes. */
export async function withLockedLibrary<T>(
  driver: Driver,
  config: Config,
  work: (journal: Journal, lockPath: string) => Promise<T>,
): Promise<T> {
  await driver.run(checkMounted(config));
  const lockPath = await driver.run(lockLibrary(config.library));
  try {
    await driver.run(rememberMount(config));
    return await work(await driver.run(Journal.open(config.library)), lockPath);
  } finally {
    await driver.run(attempt(ask('remove', { path: lockPath })));
  }
}
