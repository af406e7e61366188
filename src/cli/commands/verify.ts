import { loadConfig, readLedger } from '../../operations.js';
import { withLockedLibrary } from '../../store/locked.js';
import { markDamaged } from '../../store/mark.js';
import { verifyLibrary } from '../../store/verify.js';
import { renderFindings } from '../../ui/library.js';
import { paintFor } from '../../ui/paint.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';

export default async function verify(context: Context): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const config = await driver.run(loadConfig(environment, flags.config, { allowUnset: true }));
  const justLook = async () => verifyLibrary(driver, config, await driver.run(readLedger(config)));
  const lookAndMark = () =>
    withLockedLibrary(driver, config, async (journal) => {
      const found = await verifyLibrary(driver, config, journal.ledger);
      await driver.run(markDamaged(journal, found));
      return found;
    });
  const findings = await context.watching(flags.mark ? lookAndMark : justLook);
  context.print(renderFindings(findings, flags.mark === true, paintFor(process.stdout)));
  return findings.some(({ verdict }) => verdict === 'damaged' || verdict === 'missing') ? EXIT.failed : EXIT.ok;
}
