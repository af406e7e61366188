import { join, posix } from 'node:path';
import { explain } from '../failure/explain.js';
import { Failed } from '../failure/failure.js';
import type { Intent } from '../library/ledger.js';
import { folderOf } from '../library/names.js';
import { idOf } from '../text/hash.js';
import { exists } from '../world/files.js';
import { ask, attempt, type Job, measureNext, warn } from '../world/job.js';

// A pool of disks, such as mergerfs, may refuse to rename a file into another folder. A stand-in is a hidden copy made
// in that folder, which can be renamed instead. The original goes only once the copy has its name for good.

export type Rename = Intent & { to: string };

function standInPath(to: string): string {
  return posix.join(folderOf(to), `.seance-${idOf(to)}.new`);
}

/** Makes the stand-in, flushed, and returns the intent to rename it. */
export function* makeStandIn(library: string, intent: Rename): Job<Rename> {
  const path = standInPath(intent.to);
  const [from, to] = [join(library, intent.from), join(library, path)];
  const info = yield* ask('stat', { path: from });
  if (!info) throw new Failed({ kind: 'not-found', path: from });
  const { size, modifiedMs } = info;
  yield* measureNext(0, size);
  const pieces = [{ start: 0, end: size }];
  const { checksum } = yield* ask('copy', { from, to, pieces, audio: { start: 0, end: 0 }, modeFrom: from });
  if (intent.checksum !== undefined && checksum !== intent.checksum)
    throw new Failed({ kind: 'disk-error', path: from, detail: 'it reads differently from how it was written' });
  // Some mounts let only a file's owner set its time. A file with another time is known by its checksum.
  yield* attempt(ask('setTime', { path: to, modifiedMs }));
  yield* ask('flush', { path: to });
  return { ...intent, from: path, checksum, original: { path: intent.from, size, modifiedMs } };
}

/** Removes the stand-in, if there is one, of a rename that did not happen. */
export function* discardStandIn(library: string, to: string): Job<void> {
  const path = join(library, standInPath(to));
  if (!(yield* exists(path))) return;
  yield* ask('remove', { path });
  yield* ask('flush', { path: join(library, folderOf(to)) });
}

/** Removes the file whose stand-in is now in place, unless it holds something that the copy lacks. */
export function* removeOriginal(library: string, original: NonNullable<Intent['original']>): Job<void> {
  const path = join(library, original.path);
  const info = yield* ask('stat', { path });
  if (info && (info.size !== original.size || info.modifiedMs !== original.modifiedMs))
    return yield* warn(`${original.path} changed while it was copied to its new place, so both are kept.`);
  const { failure } = yield* attempt(ask('remove', { path }));
  // Trying again would fail every later run too, for the sake of a duplicate.
  if (failure?.kind === 'denied' || failure?.kind === 'in-use')
    return yield* warn(`${explain(failure).message}. It is copied to its new place, so you can delete it.`);
  if (failure) throw new Failed(failure);
  const folder = join(library, folderOf(original.path));
  if (yield* exists(folder)) yield* ask('flush', { path: folder });
}
