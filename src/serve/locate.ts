import fs from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { STATE_FOLDER } from '../library/layout.js';
import type { FileRecord } from '../library/ledger.js';
import { type CoverType, coverMemoryPath } from '../library/memory.js';
import { fold, folderOf, nameOf } from '../library/names.js';

/** A file that may be served. Its path is absolute, and has no link in it. */
export interface Located {
  path: string;
  size: number;
}

function realPathOf(path: string): string | undefined {
  try {
    return fs.realpathSync.native(path);
  } catch {
    return undefined;
  }
}

export function infoOf(path: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Changes whenever a file's content, or a folder's list of names, does. */
export function stampOf(path: string): string {
  const info = infoOf(realPathOf(path) ?? path);
  return info ? `${info.ino} ${info.size} ${info.mtimeMs} ${info.ctimeMs}` : '';
}

/** Finds the ledger's files on disk. It remembers where folders lead, so one serves for one request only. */
export class Locator {
  private readonly root: string;
  private readonly folders = new Map<string, string | undefined>();

  constructor(library: string) {
    this.root = realPathOf(library) ?? library;
  }

  /** Nothing if the file is gone, or lies outside the library or in its state folder once links are followed. */
  locate(record: Pick<FileRecord, 'path' | 'size'> | undefined): Located | undefined {
    const folder = record && this.realFolder(folderOf(record.path));
    if (!record || !folder) return undefined;
    const path = join(folder, nameOf(record.path));
    const info = infoOf(path);
    if (info?.isFile()) return { path, size: info.size };
    const target = info?.isSymbolicLink() ? this.within(path) : undefined;
    const targetInfo = target ? infoOf(target) : undefined;
    // A link may stand for the recorded file, as under git-annex, but not for some other file in the library.
    return target && targetInfo?.isFile() && targetInfo.size === record.size
      ? { path: target, size: record.size }
      : undefined;
  }

  /** Whether the file is there, but behind a link that is not followed. */
  isBehindLink(record: Pick<FileRecord, 'path' | 'size'>): boolean {
    const path = join(this.root, record.path);
    return !this.locate(record) && (realPathOf(path) ?? path) !== path;
  }

  /** The cover that the library remembers, which is the only file of the state folder that is served. */
  locateCover(podcastId: string, type: CoverType): Located | undefined {
    const path = join(this.root, coverMemoryPath(podcastId, type));
    const info = realPathOf(path) === path ? infoOf(path) : undefined;
    return info?.isFile() ? { path, size: info.size } : undefined;
  }

  private realFolder(folder: string): string | undefined {
    if (!this.folders.has(folder)) this.folders.set(folder, this.within(join(this.root, folder)));
    return this.folders.get(folder);
  }

  private within(path: string): string | undefined {
    const real = realPathOf(path);
    if (real === undefined) return undefined;
    const inner = relative(this.root, real);
    const [first = ''] = inner.split(sep);
    return isAbsolute(inner) || first === '..' || fold(first) === STATE_FOLDER ? undefined : real;
  }
}
