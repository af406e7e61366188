import { join } from 'node:path';
import { readDate } from '../../feed/dates.js';
import { inFolder, stemOf } from '../../library/names.js';
import { FETCHED, type ForeignEpisode } from '../../planner/adoption/foreign.js';
import { isAudioName, readDatedName, squash } from '../../planner/adoption/names.js';
import { webUrl } from '../../text/url.js';
import { readWhole } from '../../world/files.js';
import { attempt, type Job } from '../../world/job.js';
import type { Folder, Tree } from '../tree.js';
import { exactly, type Subscription } from './tool.js';

// podcast-dl and podcast-archiver keep no list of podcasts. On request they write JSON files beside the audio.

const MAX_JSON_BYTES = 32 << 20;
const METADATA_ENDING = /\.(meta|info)\.json$/;
const ARCHIVE = 'archive.json';

function field(holder: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => (value instanceof Object ? Reflect.get(value, key) : undefined), holder);
}

function firstText(...values: unknown[]): string | undefined {
  return values.find((value): value is string => typeof value === 'string' && value !== '');
}

/** These files only add to what names, sizes and tags tell, so a broken one counts as absent. */
function* readJson(tree: Tree, path: string): Job<unknown> {
  const { value } = yield* attempt(readWhole(join(tree.root, path), MAX_JSON_BYTES, path));
  try {
    return JSON.parse(new TextDecoder().decode(value));
  } catch {
    return undefined;
  }
}

export function* readEpisodeMetadata(tree: Tree, folder: Folder, audioName: string): Job<ForeignEpisode | undefined> {
  const stem = stemOf(audioName);
  const name = [`${stem}.meta.json`, `${stem}.info.json`].find((each) => folder.entries.has(each));
  const json = name && (yield* readJson(tree, inFolder(folder.path, name)));
  const date = firstText(field(json, 'pubDate'), field(json, 'isoDate'), field(json, 'published_time'));
  const episode = {
    guid: firstText(field(json, 'guid'), field(json, 'id')),
    url: webUrl(firstText(field(json, 'enclosure', 'url'), field(json, 'enclosure', 'href'))),
    title: firstText(field(json, 'title')),
    date: date && readDate(date)?.date,
  };
  return episode.guid || episode.url ? episode : undefined;
}

/** The feeds that podcast-dl's `--include-meta` has noted. It names that file after the podcast, with no date. */
export function* readFeedMetadata(tree: Tree): Job<Subscription[]> {
  const subscriptions: Subscription[] = [];
  for (const folder of tree.folders) {
    const stems = new Set([...folder.entries.keys()].filter(isAudioName).map(stemOf));
    for (const name of folder.entries.keys()) {
      const stem = name.replace(METADATA_ENDING, '');
      if (!/(^|\.)meta\.json$/.test(name) || stems.has(stem) || readDatedName(stem)) continue;
      const json = yield* readJson(tree, inFolder(folder.path, name));
      const url = webUrl(firstText(field(json, 'feedUrl')));
      const folders = new RegExp(`^${exactly(folder.path.normalize('NFC'))}$`);
      if (url) subscriptions.push({ url, title: firstText(field(json, 'title')), folders });
    }
  }
  return subscriptions;
}

function nameKeys(stem: string): string[] {
  const dated = readDatedName(stem);
  return dated ? [FETCHED.name(dated.day, squash(dated.title))] : [];
}

/** The episodes that have a metadata file in this folder, whether or not their audio is still there. */
export function fetchedByMetadata({ entries }: Folder): string[] {
  const unfinished = new Set([...entries.keys()].filter((name) => /\.(part|tmp)$/.test(name)).map(stemOf));
  // podcast-dl writes its file even when the download fails, and podcast-archiver only when it has succeeded.
  const stems = [...entries.keys()].filter((name) => name.endsWith('.info.json')).map((name) => stemOf(stemOf(name)));
  return stems.filter((stem) => !unfinished.has(stem)).flatMap(nameKeys);
}

/** The keys of podcast-dl's `--archive` in this folder: the feed's host and path, a dash, and a guid or a file name. */
export function* readArchive(tree: Tree, folder: Folder): Job<string[]> {
  const json = folder.entries.has(ARCHIVE) && (yield* readJson(tree, inFolder(folder.path, ARCHIVE)));
  return Array.isArray(json) ? json.filter((key) => typeof key === 'string') : [];
}

export function fetchedByArchive(keys: string[], feedUrl: string): string[] {
  const { host, hostname, pathname } = new URL(feedUrl);
  const prefixes = [hostname, host].map((start) => `${start}${pathname}-`);
  return keys.flatMap((key) => {
    const prefix = prefixes.find((each) => key.startsWith(each));
    if (!prefix) return [];
    const rest = key.slice(prefix.length);
    return [FETCHED.guid(rest), ...(isAudioName(rest) ? nameKeys(stemOf(rest)) : [])];
  });
}

/** Which of the two tools a library looks like, if any. */
export function toolByNames(tree: Tree): string | undefined {
  const names = tree.folders.flatMap(({ entries }) => [...entries.keys()]);
  if (names.some((name) => /^\d{8}-|\.meta\.json$|^archive\.json$/.test(name))) return 'podcast-dl';
  return names.some((name) => /^\d{4}-\d\d-\d\d - |\.info\.json$/.test(name)) ? 'podcast-archiver' : undefined;
}
