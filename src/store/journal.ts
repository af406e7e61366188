import { dirname, join } from 'node:path';
import { Failed, type Failure } from '../failure/failure.js';
import { LEDGER_FILE } from '../library/layout.js';
import type { Entry, Intent, Ledger } from '../library/ledger.js';
import { formatLine, LEDGER_HEADER } from '../library/ledger-format.js';
import { folderOf } from '../library/names.js';
import { exists, replaceFile } from '../world/files.js';
import { ask, attempt, exclusively, type Job } from '../world/job.js';
import { removeEmptiedFolders } from './folders.js';
import { loadLedger } from './ledger.js';

/** The ledger is rewritten once it has more than this many lines for each entry. */
const LINES_PER_ENTRY = 1.5;
const SPARE_LINES = 100;

/** The ledger, open for writing. Only the holder of the library's lock may have one. */
export class Journal {
  private flushedLines: number;
  /** Once set, the file may be behind the disk or end in half a line, and the run has to end. */
  broken: Failure | undefined;
  private openIntents = 0;
  private isNameFlushed = false;
  private readonly path: string;

  private constructor(
    private readonly library: string,
    readonly ledger: Ledger,
    private lines: number,
  ) {
    this.path = join(library, LEDGER_FILE);
    this.flushedLines = lines;
  }

  static *open(library: string): Job<Journal> {
    const { ledger, lines, interrupted, isClean } = yield* loadLedger(library);
    const journal = new Journal(library, ledger, lines);
    for (const intent of interrupted) {
      // The run that died may not have flushed its rename, which the ledger is about to state as a fact.
      if (yield* exists(join(library, folderOf(intent.to ?? intent.from)))) yield* journal.settle(intent);
      else yield* removeEmptiedFolders(library, intent.from);
    }
    if (!isClean) yield* journal.rewrite();
    return journal;
  }

  *record(oneOrMany: Entry | readonly Entry[]): Job<void> {
    const entries = [oneOrMany].flat();
    if (entries.length === 0) return;
    yield* exclusively('ledger', this.append(entries));
    for (const entry of entries) this.ledger.set(entry);
  }

  /** Jobs that wait here together share one flush. */
  flush(): Job<void> {
    return exclusively('ledger flush', this.flushUpTo(this.lines));
  }

  /**
   * Renames or removes a visible file so that, wherever the process dies, the next run can tell whether it happened.
   * The intent is on disk before the change, and the change before the entry that states it.
   */
  *change(intent: Intent, checkAgain?: () => Job<void>): Job<void> {
    const { library } = this;
    const { from, to, entry } = intent;
    this.openIntents++;
    yield* exclusively('ledger', this.append([intent]));
    yield* this.flush();
    // The flush can take seconds, in which the user may have put a file there.
    if (checkAgain) yield* checkAgain();
    if (to === undefined) yield* ask('remove', { path: join(library, from) });
    else yield* ask('rename', { from: join(library, from), to: join(library, to) });
    // Should this fail, nothing more may change: a file put at `from` would make it seem that the rename never was.
    const { failure } = yield* attempt(this.settle(intent));
    this.broken ??= failure;
    yield* this.record(entry);
    this.openIntents--;
  }

  *close(): Job<void> {
    if (this.broken) return;
    // An intent that failed halfway stays in the file, for the next run to settle.
    if (this.openIntents === 0 && this.lines > this.ledger.size * LINES_PER_ENTRY + SPARE_LINES)
      yield* attempt(this.rewrite());
    yield* this.flush();
  }

  private *settle({ from, to }: Intent): Job<void> {
    yield* ask('flush', { path: join(this.library, folderOf(to ?? from)) });
    yield* removeEmptiedFolders(this.library, from);
  }

  private *append(lines: (Entry | Intent)[]): Job<void> {
    this.broken ??= (yield* attempt(
      ask('append', { path: this.path, bytes: Buffer.from(lines.map(formatLine).join('')) }),
    )).failure;
    if (this.broken) throw new Failed(this.broken);
    this.lines += lines.length;
  }

  private *flushUpTo(wantedLines: number): Job<void> {
    if (this.flushedLines >= wantedLines) return;
    const { lines } = this;
    yield* ask('flush', { path: this.path });
    // A run that died may have put this file in place, and not flushed its name.
    if (!this.isNameFlushed) yield* ask('flush', { path: dirname(this.path) });
    this.isNameFlushed = true;
    this.flushedLines = lines;
  }

  private *rewrite(): Job<void> {
    const lines = [LEDGER_HEADER, ...Array.from(this.ledger.entries(), formatLine)];
    yield* replaceFile(this.path, Buffer.from(lines.join('')));
    this.lines = lines.length;
    this.flushedLines = lines.length;
  }
}
