import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { LEDGER_FILE } from '../library/layout.js';
import type { Intent, Ledger } from '../library/ledger.js';
import { LedgerReader } from '../library/ledger-format.js';
import { folderOf } from '../library/names.js';
import { count } from '../text/quantity.js';
import { exists } from '../world/files.js';
import { ask, type Job, warn } from '../world/job.js';
import { checksumsOf } from './files.js';

const CHUNK_BYTES = 1 << 16;

export interface StoredLedger {
  ledger: Ledger;
  lines: number;
  /** Intents that a run left open when it died. */
  interrupted: Intent[];
  /** Whether lines can be appended to the file as it is. */
  isClean: boolean;
}

export function* hasHappened(library: string, { from, to, checksum }: Intent): Job<boolean> {
  if (yield* exists(join(library, from))) return false;
  if (to === undefined) return true;
  const info = yield* ask('stat', { path: join(library, to) });
  if (info?.kind !== 'file') return false;
  return checksum === undefined || (yield* checksumsOf(join(library, to), info.size)).checksum === checksum;
}

/** Has every podcast's files searched for, and gives an entry to each podcast whose own lines were lost. */
function markIncomplete(ledger: Ledger): void {
  for (const entry of [...ledger.entries()]) {
    const { podcast } = entry;
    if (entry.episode === undefined) ledger.set({ ...entry, incomplete: true });
    else if (!ledger.podcasts.get(podcast)?.name) {
      // Its folder is the best guess at its name.
      const name = folderOf(entry.audio?.path ?? '').split('/')[0] ?? '';
      ledger.set({ feed: '', ...ledger.podcasts.get(podcast), podcast, name, incomplete: true });
    }
  }
}

/** Reads the ledger, and asks the disk how each interrupted change ended. Writes nothing. */
export function* loadLedger(library: string): Job<StoredLedger> {
  const path = join(library, LEDGER_FILE);
  const reader = new LedgerReader(path);
  const decoder = new StringDecoder();
  const size = (yield* ask('stat', { path }))?.size ?? 0;
  for (let start = 0; start < size; start += CHUNK_BYTES) {
    reader.add(decoder.write(yield* ask('read', { path, start, length: Math.min(CHUNK_BYTES, size - start) })));
  }
  const isTorn = reader.finish();
  const { ledger, lines, unreadableLines } = reader;
  if (unreadableLines > 0)
    yield* warn(
      `Skipped ${count(unreadableLines, 'unreadable line')} in ${path}. Tagged episodes are recognised from their tags.`,
    );
  const interrupted = [...reader.intents.values()];
  for (const intent of interrupted) if (yield* hasHappened(library, intent)) ledger.set(intent.entry);
  if (unreadableLines > 0 || isTorn) markIncomplete(ledger);
  return {
    ledger,
    lines,
    interrupted,
    isClean: lines > 0 && !isTorn && unreadableLines === 0 && interrupted.length === 0,
  };
}
