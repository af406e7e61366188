import { groupBy } from '../collections.js';
import { inFolder, isLibraryPath } from '../library/names.js';
import { isMediaName } from '../media/formats.js';
import { compareText } from '../text/safe.js';
import type { UnknownFile } from './evidence.js';
import type { LibraryInput } from './input.js';

const MAX_DEPTH = 8;
/** How many files of a folder are looked at, from each end, before it is taken for somebody else's. */
const SAMPLE = 2;

export const TAGGED_ID = /^[0-9a-f]{16}$/;

function search(folder: string, input: LibraryInput, isThorough: boolean, depth: number): UnknownFile[] {
  const { disk, owners } = input;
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
  return [...here, ...below.flatMap(({ path }) => search(path, input, isThorough, depth + 1))];
}

export function unknownFilesUnder(folder: string, input: LibraryInput): UnknownFile[] {
  const { owners, disk } = input;
  const files = owners.searches.get(folder) ?? search(folder, input, true, 0);
  if (!disk.isLacking) owners.searches.set(folder, files);
  return files;
}

/** Our own files by their podcast's id. Each folder is sampled, since the library may share its root with much music. */
export function taggedAnywhere(input: LibraryInput): Map<string, UnknownFile[]> {
  const { owners, disk } = input;
  const tagged = owners.tagged ?? groupBy(search('', input, false, 0), ({ tags }) => tags.podcastId ?? '');
  if (!disk.isLacking) owners.tagged = tagged;
  return tagged;
}
