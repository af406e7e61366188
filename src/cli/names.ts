import type { Config } from '../config/config.js';
import type { Ledger } from '../library/ledger.js';
import { surveyOf } from '../operations.js';
import { loadLedger } from '../store/ledger.js';
import type { Named } from '../survey/choose.js';
import type { Context } from './context.js';

/** What the podcasts are called, as far as the config, the ledger and the cache tell. */
export async function namesOffline({ driver }: Context, config: Config, known?: Ledger): Promise<Named[]> {
  const ledger = known ?? (await driver.run(loadLedger(config.library))).ledger;
  return surveyOf(driver, config, ledger, { offline: true }).named();
}
