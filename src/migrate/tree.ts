import { join } from 'node:path';
import { Failed } from '../failure/failure.js';
import { inFolder } from '../library/names.js';
import { isAudioName, mayBeAudio } from '../planner/adoption/names.js';
import { compareText } from '../text/safe.js';
import { ask, attempt, type Job } from '../world/job.js';
import type { FolderEntry } from '../world/protocol.js';

/** Enough for a category, a podcast, a year and a month, and one to spare. */
const MAX_DEPTH = 5;
/** Hidden folders, and those in which a NAS keeps thumbnails and deleted files. */
const NOT_A_LIBRARY = /^(\.|@eaDir$|#recycle$|\$RECYCLE\.BIN$|lost\+found$)/;

export interface Folder {
  /** From the root, with / on every system. */
  path: string;
  entries: ReadonlyMap<string, FolderEntry>;
  audio: FolderEntry[];
}

/** A folder with all that is under it. Links are not followed. */
export interface Tree {
  root: string;
  folders: Folder[];
  /** The folders that this user may not read. */
  barred: string[];
  links: string[];
}

type IsRecorded = (name: string) => boolean;

function* walk(tree: Tree, path: string, depth: number, isRecorded: IsRecorded): Job<void> {
  const { value, failure } = yield* attempt(ask('list', { path: join(tree.root, path) }));
  if (failure && (failure.kind !== 'denied' || depth === 0)) throw new Failed(failure);
  if (failure) tree.barred.push(path);
  const entries = (value ?? []).filter(({ name }) => !NOT_A_LIBRARY.test(name));
  entries.sort((a, b) => compareText(a.name, b.name));
  tree.folders.push({
    path,
    entries: new Map(entries.map((entry) => [entry.name, entry])),
    audio: entries.filter(
      ({ name, kind }) => kind !== 'folder' && (isAudioName(name) || (mayBeAudio(name) && isRecorded(name))),
    ),
  });
  for (const { name, kind } of entries) if (kind === 'other') tree.links.push(inFolder(path, name));
  if (depth === MAX_DEPTH) return;
  for (const { name, kind } of entries)
    if (kind === 'folder') yield* walk(tree, inFolder(path, name), depth + 1, isRecorded);
}

/** A download that a tool has recorded is taken for audio though its name has no such extension. */
export function* readTree(root: string, isRecorded: IsRecorded = () => false): Job<Tree> {
  const tree: Tree = { root, folders: [], barred: [], links: [] };
  yield* walk(tree, '', 0, isRecorded);
  return tree;
}
