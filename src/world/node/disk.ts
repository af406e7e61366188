import fs from 'node:fs';
import { dirname, sep } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { Failed } from '../../failure/failure.js';
import type { ActionOf, FileInfo, FolderEntry, ValueOf } from '../protocol.js';
import { cannotFlush, codeOf } from './errors.js';

// Small operations are synchronous: a trip through the thread pool costs more than they do.

const SMALL_FILE_BYTES = 1 << 20;
const STATS_PER_TURN = 512;
const PIPE_READ_BYTES = 1 << 16;

export function stat(path: string): FileInfo | null {
  try {
    const found = fs.statSync(path, { throwIfNoEntry: false }) ?? fs.lstatSync(path, { throwIfNoEntry: false });
    if (!found) return null;
    const kind = found.isFile() ? 'file' : found.isDirectory() ? 'folder' : 'other';
    return { kind, size: found.size, modifiedMs: Math.floor(found.mtimeMs) };
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') return null;
    throw error;
  }
}

const NOT_A_FILE: FileInfo = { kind: 'other', size: 0, modifiedMs: 0 };

function statListed(folder: string, entry: fs.Dirent): FileInfo | null {
  try {
    return entry.isSymbolicLink() ? NOT_A_FILE : stat(folder + sep + entry.name);
  } catch (error) {
    // Windows keeps files of its own in the root of a drive, at which nobody may look.
    if (process.platform === 'win32' && /^(EPERM|EBUSY)$/.test(codeOf(error))) return NOT_A_FILE;
    throw error;
  }
}

/** Links are listed as `other`, so that a walk never follows one. */
export async function list(path: string): Promise<FolderEntry[] | null> {
  if (stat(path)?.kind !== 'folder') return null;
  const entries: FolderEntry[] = [];
  for (const entry of fs.readdirSync(path, { withFileTypes: true })) {
    const info = statListed(path, entry);
    if (!info) continue;
    entries.push({ name: entry.name, kind: info.kind, size: info.size, modifiedMs: info.modifiedMs });
    if (entries.length % STATS_PER_TURN === 0) await breathe();
  }
  return entries;
}

/** Many network and FUSE mounts report no size: all zeros, or an error. */
function freeBytesAt(path: string): number {
  try {
    const { blocks, bavail, bsize } = fs.statfsSync(path);
    return blocks * bsize > 0 ? bavail * bsize : Number.POSITIVE_INFINITY;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

export function volume(path: string): ValueOf<'volume'> {
  let root = fs.realpathSync(path);
  const { dev } = fs.statSync(root);
  while (dirname(root) !== root && fs.statSync(dirname(root)).dev === dev) root = dirname(root);
  return { root, freeBytes: freeBytesAt(path) };
}

export function read({ path, start = 0, length }: ActionOf<'read'>): Uint8Array {
  const file = fs.openSync(path, 'r');
  try {
    const info = fs.fstatSync(file);
    const wanted = info.isFile() ? Math.min(length, info.size - start) : length;
    const chunks: Buffer[] = [];
    for (let got = 0; got < wanted; ) {
      const chunk = Buffer.allocUnsafe(info.isFile() ? wanted - got : PIPE_READ_BYTES);
      const size = fs.readSync(file, chunk, 0, chunk.length, info.isFile() ? start + got : null);
      if (size === 0) break;
      chunks.push(chunk.subarray(0, size));
      got += size;
    }
    return chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
  } finally {
    fs.closeSync(file);
  }
}

/** Writes a file, with the mode and owner of `modeFrom` if that exists. */
export function write({ path, bytes, ownerOnly, modeFrom }: ActionOf<'write'>): void {
  const model = modeFrom ? fs.statSync(modeFrom, { throwIfNoEntry: false }) : undefined;
  fs.writeFileSync(path, bytes, { mode: ownerOnly ? 0o600 : (model?.mode ?? 0o666) });
  if (model && !ownerOnly) giveMode(path, model);
}

export function giveMode(path: string, { mode, uid, gid }: fs.Stats): void {
  try {
    fs.chmodSync(path, mode);
    fs.chownSync(path, uid, gid);
  } catch {
    // Only root may give a file away, and some file systems have no owners.
  }
}

export function append({ path, bytes }: ActionOf<'append'>): void {
  try {
    fs.appendFileSync(path, bytes);
  } catch (error) {
    if (!/^(EPERM|ENOTSUP|ENOSYS|ESPIPE)$/.test(codeOf(error))) throw error;
    // This throws if it is a matter of permission after all.
    fs.accessSync(path, fs.constants.W_OK);
    throw new Failed({ kind: 'cannot-append', path });
  }
}

export function setTime({ path, modifiedMs }: ActionOf<'setTime'>): void {
  // The time travels as a fraction of seconds, which is cut off and would often land in the millisecond before.
  const nudge = modifiedMs % 1000 === 0 ? 0 : 1e-5;
  // Only as text is a time before 1970 taken.
  fs.utimesSync(path, new Date(), String(modifiedMs / 1000 + nudge));
}

export async function flush(path: string): Promise<void> {
  const isFolder = fs.statSync(path).isDirectory();
  // Windows cannot open a folder, and flushes a file only if it is open for writing.
  if (isFolder && process.platform === 'win32') return;
  const file = fs.openSync(path, process.platform === 'win32' ? 'r+' : 'r');
  try {
    await new Promise<void>((resolve, reject) => fs.fsync(file, (error) => (error ? reject(error) : resolve())));
  } catch (error) {
    if (!cannotFlush(error)) throw error;
  } finally {
    fs.closeSync(file);
  }
}

export async function remove(path: string): Promise<void> {
  try {
    if ((stat(path)?.size ?? 0) < SMALL_FILE_BYTES) fs.unlinkSync(path);
    else await fs.promises.unlink(path);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

export function makeFolder({ path, parents, ownerOnly }: ActionOf<'makeFolder'>): void {
  try {
    fs.mkdirSync(path, { recursive: parents === true, mode: ownerOnly ? 0o700 : 0o777 });
  } catch (error) {
    // For the root of a drive, which exists, Windows says EPERM and macOS EISDIR.
    if (stat(path)?.kind === 'folder') return;
    if (codeOf(error) !== 'EEXIST') throw error;
    throw new Failed({ kind: 'disk-error', path, detail: 'it is not a folder' });
  }
}

export function removeEmptyFolder(path: string): boolean {
  try {
    fs.rmdirSync(path);
    return true;
  } catch (error) {
    return codeOf(error) === 'ENOENT';
  }
}
