import type { Ledger } from '../../library/ledger.js';
import { loadConfig, readLedger } from '../../operations.js';
import { withLockedLibrary } from '../../store/locked.js';
import { markDamaged } from '../../store/mark.js';
import { type Verdict, verifyLibrary } from '../../store/verify.js';
import { choose } from '../../survey/choose.js';
import { renderFindings } from '../../ui/library.js';
import { paintFor } from '../../ui/paint.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { namesOffline } from '../names.js';

const FAULTS: Verdict[] = ['damaged', 'missing', 'unchecked'];

export default async function verify(context: Context, words: string[]): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const config = await driver.run(loadConfig(environment, flags.config, { allowUnset: true }));
  const check = async (ledger: Ledger) => {
    if (words.length === 0) return verifyLibrary(driver, config, ledger);
    const named = await namesOffline(context, config, ledger);
    const ids = words.flatMap((word) => choose(word, named)).map(({ id, podcast }) => id ?? podcast.source);
    return verifyLibrary(driver, config, ledger, new Set(ids));
  };
  const justLook = async () => check(await driver.run(readLedger(config)));
  const lookAndMark = () =>
    withLockedLibrary(driver, config, async (journal) => {
      const found = await check(journal.ledger);
      await driver.run(markDamaged(journal, found));
      return found;
    });
  const findings = await context.watching(flags.mark ? lookAndMark : justLook);
  const hasFaults = findings.some(({ verdict }) => FAULTS.includes(verdict));
  if (hasFaults || !flags.quiet) context.print(renderFindings(findings, flags.mark === true, paintFor(process.stdout)));
  return hasFaults ? EXIT.failed : EXIT.ok;
}
