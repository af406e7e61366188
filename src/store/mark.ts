import { withFile } from '../library/ledger.js';
import type { Job } from '../world/job.js';
import type { Journal } from './journal.js';
import type { Finding } from './verify.js';

/** Notes which files are damaged, so that the next plan fetches them again, and forgets those that are missing. */
export function* markDamaged(journal: Journal, findings: Finding[]): Job<void> {
  for (const { entry, file, info, verdict } of findings) {
    const current = journal.ledger.get(entry.podcast, entry.episode);
    if (current && info && verdict === 'damaged')
      yield* journal.record(withFile(current, file, { damagedMs: info.modifiedMs, damagedSize: info.size }));
    if (current && verdict === 'missing') yield* journal.record(withFile(current, file, undefined));
  }
  yield* journal.close();
}
