import type { FileHeaders } from '../library/condition.js';
import { inFolder, isLibraryPath } from '../library/names.js';
import { isMediaName } from '../media/formats.js';
import { compareText } from '../text/safe.js';
import type { Scene } from './draft.js';

const MAX_DEPTH = 8;
/** How many files of a folder are looked at, from each end, before it is taken for somebody else's. */
const SAMPLE = 2;

/** A media file that the ledger does not know. */
export interface Stray extends FileHeaders {
  path: string;
}

function search(folder: string, scene: Scene, isThorough: boolean, depth: number): Stray[] {
  const { disk, owners } = scene;
  const entries = Array.from(disk.folder(folder).entries.values(), ({ name, kind }) => ({
    path: inFolder(folder, name),
    kind,
  }))
    .filter(({ path }) => !owners.ofPath(path) && isLibraryPath(path))
    .sort((a, b) => compareText(a.path, b.path));
  const files = entries.filter(({ kind, path }) => kind === 'file' && isMediaName(path)).map(({ path }) => path);
  const sample = [...files.slice(0, SAMPLE), ...files.slice(-SAMPLE)];
  const isWorthIt = isThorough || sample.filter((path) => disk.inspect(path)?.tags.episodeId).length > 0;
  const here = (isWorthIt ? files : []).flatMap((path) => {
    const seen = disk.inspect(path);
    return seen ? [{ ...seen, path }] : [];
  });
  const below = depth < MAX_DEPTH ? entries.filter(({ kind }) => kind === 'folder') : [];
  return [...here, ...below.flatMap(({ path }) => search(path, scene, isThorough, depth + 1))];
}

function searchOnce(folder: string, scene: Scene, isThorough: boolean): Stray[] {
  const key = `${isThorough} ${folder}`;
  const strays = scene.owners.searches.get(key) ?? search(folder, scene, isThorough, 0);
  if (!scene.disk.isLacking) scene.owners.searches.set(key, strays);
  return strays;
}

export function straysUnder(folder: string, scene: Scene): Stray[] {
  return searchOnce(folder, scene, true);
}

/** Samples each folder, since the library may share its root with a large music collection. */
export function straysAnywhere(scene: Scene): Stray[] {
  return searchOnce('', scene, false);
}
