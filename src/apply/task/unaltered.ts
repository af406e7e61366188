import { looksUntouched } from '../../library/condition.js';
import { type FileRecord, withFile } from '../../library/ledger.js';
import { checksumsOf } from '../../store/files.js';
import type { Job } from '../../world/job.js';
import type { FileInfo } from '../../world/protocol.js';
import { entryOf, placeOf, stale, type Task } from './task.js';

export function* isIntact(task: Task, record: FileRecord, info: FileInfo): Job<boolean> {
  return (
    info.size === record.size &&
    (yield* checksumsOf(placeOf(task, record.path), info.size)).checksum === record.checksum
  );
}

/** Reads the whole file, since what follows destroys it. */
export function* demandUnaltered(task: Task, file: string, record: FileRecord, info: FileInfo): Job<void> {
  if (!record.edited && (yield* isIntact(task, record, info))) return;
  const entry = entryOf(task);
  // Size and time hide this change from the planner, which would plan the same step for ever.
  if (entry && looksUntouched(record, info)) yield* task.run.journal.record(withFile(entry, file, { edited: true }));
  throw stale(`${record.path} has changed since we wrote it, so it is left alone`);
}
