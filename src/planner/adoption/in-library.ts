import { folderOf, inFolder, safeName } from '../../library/names.js';
import { originOf } from '../../library/origin.js';
import { podcastFolder, renderStem } from '../../library/template.js';
import type { Located } from '../episode.js';
import { mayHaveLostEntries, type PodcastInput } from '../input.js';
import { select } from '../stages/select.js';
import { unknownFilesUnder } from '../unknown-files.js';
import type { ForeignFile } from './foreign.js';

function wouldDownload(episodes: Located[], input: PodcastInput): boolean {
  const isAbsent = ({ item, file, staysGone }: Located) => item && !file && !staysGone;
  return episodes.some(isAbsent) && select(episodes, input).some((episode) => isAbsent(episode) && !episode.leftOut);
}

/** The unknown files in the folders where the config puts this podcast's episodes. */
function filesAtHome(episodes: Located[], input: PodcastInput): ForeignFile[] {
  const { podcast, name, feed } = input;
  if (!feed || !(podcast.adopt || mayHaveLostEntries(input) || wouldDownload(episodes, input))) return [];
  const home = podcastFolder(podcast.template, name);
  const unknown = unknownFilesUnder(home.folder, input).filter(({ tags }) => !tags.episodeId);
  if (unknown.length === 0) return [];
  const ownFolder = home.isOwn ? home.folder : inFolder(home.folder, safeName(name));
  const folders = new Set(episodes.map(({ facts }) => folderOf(renderStem(podcast.template, name, facts))));
  const areFoldersOwn = folderOf(podcast.template).includes('{podcast}');
  return unknown.flatMap(({ path, size }) => {
    const folder = folderOf(path);
    if (folder !== ownFolder && !folders.has(folder)) return [];
    return { path, size, origin: originOf(path, size), isInOwnFolder: folder === ownFolder || areFoldersOwn };
  });
}

/** The other tool's files and those at the podcast's place in the library, less those that are spoken for. */
export function foreignFiles(episodes: Located[], input: PodcastInput): ForeignFile[] {
  const { foreign, owners, disk, id } = input;
  const atHome = new Map(filesAtHome(episodes, input).map((file) => [file.path, file]));
  const loaded = (foreign?.files ?? []).map((file) => {
    const isOwn = atHome.get(file.path)?.isInOwnFolder;
    atHome.delete(file.path);
    return isOwn ? { ...file, isInOwnFolder: true } : file;
  });
  // Our own files are known by their tags, in the stages before and after this one.
  const isOurs = ({ path, isInOwnFolder }: ForeignFile) => isInOwnFolder && disk.inspect(path)?.tags.podcastId === id;
  return [...loaded, ...atHome.values()].filter(
    (file) => file.outside !== undefined || !(owners.promised.has(file.path) || isOurs(file)),
  );
}
