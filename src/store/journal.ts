import { dirname, join } from 'node:path';
import { Failed, type Failure } from '../failure/failure.js';
import { LEDGER_FILE } from '../library/layout.js';
import type { Entry, Intent, Ledger } from '../library/ledger.js';
import { formatLine, LEDGER_HEADER } from '../library/ledger-format.js';
import { folderOf } from '../library/names.js';
import { inChunks } from '../text/bytes.js';
import { exists, replaceFile } from '../world/files.js';
import { ask, attempt, exclusively, type Job } from '../world/job.js';
import { removeEmptiedFolders } from './folders.js';
import { hasHappened, loadLedger } from './ledger.js';
import { discardStandIn, makeStandIn, type Rename, removeOriginal } from './stand-in.js';

/** The ledger is rewritten once it has more than this many lines for each entry. */
const LINES_PER_ENTRY = 1.5;
const SPARE_LINES = 100;
/** A line at a time, so that the text of a large ledger is never in memory whole. */
function* textOf(lines: Iterable<Entry | Intent>, header = ''): Generator<string> {
  yield header;
  for (const line of lines) yield formatLine(line);
}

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
    for (const intent of interrupted) yield* journal.tidyAfter(intent);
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
    const { to } = intent;
    this.openIntents++;
    let done = intent;
    const refusal = (yield* attempt(this.carryOut(intent, checkAgain))).failure;
    if (refusal?.kind === 'other-disk' && to !== undefined) done = yield* this.copyOver({ ...intent, to }, checkAgain);
    else if (refusal) yield* this.giveUp(intent, refusal);
    // Should this fail, nothing more may change: a file put at `from` would make it seem that the rename never was.
    const { failure } = yield* attempt(this.settle(done));
    this.broken ??= failure;
    yield* this.record(intent.entry);
    this.openIntents--;
  }

  *close(): Job<void> {
    if (this.broken) return;
    // An intent that failed halfway stays in the file, for the next run to settle.
    if (this.openIntents === 0 && this.lines > this.ledger.size * LINES_PER_ENTRY + SPARE_LINES)
      yield* attempt(this.rewrite());
    yield* this.flush();
  }

  private *carryOut(intent: Intent, checkAgain?: () => Job<void>): Job<void> {
    const from = join(this.library, intent.from);
    yield* exclusively('ledger', this.append([intent]));
    yield* this.flush();
    // The flush can take seconds, in which the user may have put a file there.
    if (checkAgain) yield* checkAgain();
    if (intent.to === undefined) yield* ask('remove', { path: from });
    else yield* ask('rename', { from, to: join(this.library, intent.to) });
  }

  private *giveUp({ entry }: Intent, failure: Failure): Job<never> {
    // Left open, the intent would claim the file that is in the way as ours, should `from` ever go.
    const unchanged = failure.kind === 'occupied' && this.ledger.get(entry.podcast, entry.episode);
    if (unchanged) yield* this.record(unchanged);
    throw new Failed(failure);
  }

  /** Renames a copy where the file itself cannot be renamed. Returns the copy's intent, which supersedes the first. */
  private *copyOver(intent: Rename, checkAgain?: () => Job<void>): Job<Rename> {
    try {
      const standIn = yield* makeStandIn(this.library, intent);
      yield* this.carryOut(standIn, checkAgain);
      return standIn;
    } catch (error) {
      // Only the open intent leads to a stand-in that is left behind, so no later line may close it.
      const { failure } = yield* attempt(discardStandIn(this.library, intent.to));
      this.broken ??= failure;
      throw error;
    }
  }

  /** Makes a change that has happened last, and then removes what it leaves behind. */
  private *settle({ from, to, original }: Intent): Job<void> {
    yield* ask('flush', { path: join(this.library, folderOf(to ?? from)) });
    if (original) yield* removeOriginal(this.library, original);
    yield* removeEmptiedFolders(this.library, original?.path ?? from);
  }

  /** Finishes or undoes what a run that died left of a change. */
  private *tidyAfter(intent: Intent): Job<void> {
    const { library } = this;
    const { from, to } = intent;
    if (intent.original && (yield* hasHappened(library, intent))) return yield* this.settle(intent);
    if (to !== undefined) yield* discardStandIn(library, to);
    // That run may not have flushed its rename, which the ledger is about to state as a fact.
    if (yield* exists(join(library, folderOf(to ?? from)))) yield* this.settle({ ...intent, original: undefined });
    else yield* removeEmptiedFolders(library, from);
  }

  private *append(lines: readonly (Entry | Intent)[]): Job<void> {
    for (const bytes of inChunks(textOf(lines))) {
      this.broken ??= (yield* attempt(ask('append', { path: this.path, bytes }))).failure;
      if (this.broken) throw new Failed(this.broken);
    }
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
    yield* replaceFile(this.path, inChunks(textOf(this.ledger.entries(), LEDGER_HEADER)));
    this.lines = 1 + this.ledger.size;
    this.flushedLines = this.lines;
  }
}
