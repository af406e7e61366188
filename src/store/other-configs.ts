import { relative, resolve } from 'node:path';
import { groupBy } from '../collections.js';
import type { Config } from '../config/config.js';
import { readConfigFile } from '../config/locate.js';
import { parseConfig } from '../config/parse.js';
import { Failed } from '../failure/failure.js';
import type { Ledger, PodcastEntry } from '../library/ledger.js';
import { idOf } from '../text/hash.js';
import { exists } from '../world/files.js';
import { ask, attempt, type Job } from '../world/job.js';
import type { Environment } from '../world/protocol.js';

// Two configs may share a library. Each history records its config, and stays that one's while it is listed there.

export type ConfigMark = NonNullable<PodcastEntry['config']>;

/** The path is taken from the library, so that the two can be moved together. */
export function configPathOf({ library, file }: Config): string {
  return relative(library, file).replaceAll('\\', '/');
}

export function* markOf(config: Config): Job<ConfigMark> {
  const hostName = (yield* ask('self')).machine.replace(/\+\d*$/, '');
  return { path: configPathOf(config), machine: idOf(hostName).slice(0, 8) };
}

/** The feeds that a config lists, or nothing if it cannot be read. Their ids do not depend on any variable. */
function* feedsListedIn(path: string): Job<Set<string> | undefined> {
  const folders = { workFolder: '/', homeFolder: '/', configFolder: '/', musicFolder: '/', cacheFolder: '/' };
  const environment: Environment = { ...folders, variables: {} };
  const { value: file } = yield* attempt(readConfigFile({ path, name: path, exists: true }, environment));
  try {
    return file && new Set(parseConfig(file, environment, { allowUnset: true }).podcasts.map(({ feedId }) => feedId));
  } catch (error) {
    if (error instanceof Failed) return undefined;
    throw error;
  }
}

function* stillClaimed(histories: PodcastEntry[], path: string, config: Config): Job<PodcastEntry[]> {
  const { value: isThere } = yield* attempt(exists(path));
  if (isThere === undefined) return histories;
  if (!isThere) {
    // On this machine it has been moved or deleted. On another, it may well be there.
    const { machine } = yield* markOf(config);
    return histories.filter((history) => history.config?.machine !== machine);
  }
  const { value: real } = yield* attempt(ask('realPath', { path }));
  if (real === (yield* ask('realPath', { path: config.file }))) return [];
  const listed = yield* feedsListedIn(path);
  return histories.filter(({ feed }) => listed?.has(feed) ?? true);
}

/** The histories that another config still has, by id, each with that config's path. */
export function* historiesOfOthers(config: Config, ledger: Ledger): Job<Map<string, string>> {
  const ownPath = configPathOf(config);
  const others = new Map<string, string>();
  for (const [path, histories] of groupBy(ledger.podcasts.values(), (history) => history.config?.path ?? ownPath)) {
    if (path === ownPath) continue;
    const listed = histories.filter(({ left }) => !left);
    if (listed.length === 0) continue;
    for (const { podcast } of yield* stillClaimed(listed, resolve(config.library, path), config))
      others.set(podcast, path);
  }
  return others;
}
