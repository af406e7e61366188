import { join, sep } from 'node:path';
import { refuse } from '../failure/failure.js';
import { STATE_FOLDER } from '../library/layout.js';
import { fold, folderOf, nameOf } from '../library/names.js';
import { ask, exclusively, type Job } from '../world/job.js';

/** A path can be harmless as text and still lead out through a link. */
export function* checkInside(library: string, path: string): Job<void> {
  const folder = folderOf(path);
  if (!folder) return;
  const root = yield* ask('realPath', { path: library });
  const real = yield* ask('realPath', { path: join(library, folder) });
  if (!`${real}${sep}`.startsWith(root.endsWith(sep) ? root : root + sep)) {
    throw refuse(
      `${folder} is a link that leads out of the library`,
      'Replace the link with a folder, or give that podcast a library of its own.',
    );
  }
}

/** One level at a time, so that a library whose mount has vanished is not made again underneath. */
function* makeFolders(library: string, path: string, flushed: Set<string>): Job<void> {
  const folder = folderOf(path);
  if (!folder) return;
  const isThere = yield* ask('stat', { path: join(library, folder) });
  // A run that died may have made it and not flushed its name. A power cut would take it, with all that was moved in.
  if (!isThere || !flushed.has(folder)) {
    flushed.delete(folder);
    yield* makeFolders(library, folder, flushed);
    if (!isThere) yield* ask('makeFolder', { path: join(library, folder) });
    yield* ask('flush', { path: join(library, folderOf(folder)) });
    flushed.add(folder);
  }
  yield* checkInside(library, path);
}

/** Exclusive, so that no job puts a file in a folder that another has made and not yet flushed. `flushed` spares repeats. */
export function makeFoldersFor(library: string, path: string, flushed: Set<string>): Job<void> {
  return exclusively('folders', makeFolders(library, path, flushed));
}

export function* removeEmptiedFolders(library: string, path: string): Job<void> {
  if (path.startsWith(STATE_FOLDER)) return;
  let folder = folderOf(path);
  while (folder && (yield* ask('removeEmptyFolder', { path: join(library, folder) }))) folder = folderOf(folder);
  if (folder !== folderOf(path)) yield* ask('flush', { path: join(library, folder) });
}

/** On a disk that ignores case, gives the folders of a path the spelling that the path has. `checked` spares repeats. */
export function* respellFolders(library: string, path: string, checked: Set<string>): Job<void> {
  const folder = folderOf(path);
  if (!folder || checked.has(folder)) return;
  checked.add(folder);
  yield* respellFolders(library, folder, checked);
  if (!(yield* ask('stat', { path: join(library, folder) }))) return;
  const parent = join(library, folderOf(folder));
  const names = ((yield* ask('list', { path: parent })) ?? []).map(({ name }) => name);
  const wanted = nameOf(folder);
  const other = names.find((name) => fold(name) === fold(wanted));
  if (names.some((name) => name.normalize('NFC') === wanted)) return;
  if (other) yield* ask('rename', { from: join(parent, other), to: join(parent, wanted) });
  // It was removed under another spelling, and the kernel still shows it under this one.
  else yield* ask('makeFolder', { path: join(parent, wanted) });
  yield* ask('flush', { path: parent });
}
