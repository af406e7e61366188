import { Failed } from '../../failure/failure.js';
import type { Intent } from '../../library/ledger.js';
import { fold } from '../../library/names.js';
import { makeFoldersFor } from '../../store/folders.js';
import { ask, attempt, exclusively, type Job } from '../../world/job.js';
import type { FileInfo } from '../../world/protocol.js';
import { placeOf, statIn, type Task } from './task.js';

/** After a file is renamed on a FUSE disk that ignores case, the kernel still shows it under other spellings. */
function* isGhost(task: Task, path: string, { kind }: FileInfo): Job<boolean> {
  if (kind !== 'file') return false;
  const { failure } = yield* attempt(ask('read', { path: placeOf(task, path), length: 0 }));
  return failure?.kind === 'not-found';
}

function* demandFree(task: Task, path: string, replacing: FileInfo | undefined): Job<void> {
  const found = yield* statIn(task, path);
  if (!found || (found.size === replacing?.size && found.modifiedMs === replacing.modifiedMs)) return;
  if (!(yield* isGhost(task, path, found))) throw new Failed({ kind: 'occupied', path });
}

function* rename(task: Task, intent: Intent & { to: string }, replacing: FileInfo | undefined): Job<void> {
  yield* demandFree(task, intent.to, replacing);
  yield* makeFoldersFor(task.run.config.library, intent.to, task.run.flushedFolders);
  yield* task.run.journal.change(intent, () => demandFree(task, intent.to, replacing));
}

/** Renames a file to a visible path. Nothing is overwritten, except the very file that `replacing` describes. */
export function putInPlace(task: Task, intent: Intent & { to: string }, replacing?: FileInfo): Job<void> {
  return exclusively(`path ${fold(intent.to)}`, rename(task, intent, replacing));
}

/** Makes a finished file survive a power cut before it gets a visible name, and returns its time. */
export function* flushFile(task: Task, path: string): Job<number> {
  yield* ask('flush', { path: placeOf(task, path) });
  return (yield* statIn(task, path))?.modifiedMs ?? 0;
}
