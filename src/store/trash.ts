import { join } from 'node:path';
import type { Config } from '../config/config.js';
import type { EpisodeEntry } from '../library/ledger.js';
import { folderOf, nameOf } from '../library/names.js';
import { type Bin, binNamed, binPath, TRASH_FOLDER } from '../library/trash.js';
import { idOf } from '../text/hash.js';
import { formatBytes, sum } from '../text/quantity.js';
import { ask, attempt, exclusively, type Job, warn } from '../world/job.js';
import type { FolderEntry } from '../world/protocol.js';
import { makeFoldersFor } from './folders.js';
import type { Journal } from './journal.js';
import { configPathOf } from './other-configs.js';

const configHashOf = (config: Config) => idOf(configPathOf(config)).slice(0, 6);

/** The path of a new bin. It is made when its first file comes. */
export function* newBin(config: Config, podcastId: string, episodeId: string): Job<string> {
  const trashedMs = yield* ask('now');
  const id = idOf(podcastId, episodeId, String(trashedMs)).slice(0, 8);
  return binPath({ trashedMs, keepMs: config.trashMs, config: configHashOf(config) }, id);
}

/** Oldest first. */
export function* listBins({ library }: Config): Job<Bin[]> {
  const entries = (yield* ask('list', { path: join(library, TRASH_FOLDER) })) ?? [];
  const bins = entries.flatMap(({ name, kind }) => (kind === 'folder' && binNamed(name)) || []);
  return bins.sort((a, b) => a.trashedMs - b.trashedMs);
}

export function* filesIn({ library }: Config, bin: Bin): Job<FolderEntry[]> {
  return ((yield* ask('list', { path: join(library, bin.path) })) ?? []).filter(({ kind }) => kind === 'file');
}

/** A config's `trash` counts for its own bins, and another config's bins keep the time that they were given. */
export function expiryOf(bin: Bin, config: Config): number {
  return bin.trashedMs + (bin.config === configHashOf(config) ? config.trashMs : bin.keepMs);
}

/** Copies a file that is about to be replaced. A copy, so that its path is never without a file. */
export function* copyToBin({ library }: Config, path: string, bin: string): Job<void> {
  const [unfinished, place] = [`${bin}/.unfinished`, `${bin}/${nameOf(path)}`];
  yield* makeFoldersFor(library, place, new Set());
  yield* ask('clone', { from: join(library, path), to: join(library, unfinished) });
  yield* ask('flush', { path: join(library, unfinished) });
  yield* ask('rename', { from: join(library, unfinished), to: join(library, place) });
  yield* ask('flush', { path: join(library, bin) });
}

function withoutBins(entry: EpisodeEntry, gone: ReadonlySet<string>): EpisodeEntry | undefined {
  const files = Object.entries(entry.trashed ?? {});
  const left = files.filter(([, trashed]) => trashed && !gone.has(folderOf(trashed.place)));
  if (left.length === files.length) return undefined;
  return { ...entry, trashed: left.length > 0 ? Object.fromEntries(left) : undefined };
}

function* emptyBins(config: Config, bins: Bin[]): Job<void> {
  for (const bin of bins) {
    for (const { name } of yield* filesIn(config, bin))
      yield* ask('remove', { path: join(config.library, bin.path, name) });
    yield* ask('removeEmptyFolder', { path: join(config.library, bin.path) });
  }
}

/** Removes for good what has been in the trash for its time. */
export function* emptyExpired(journal: Journal, config: Config): Job<void> {
  const bins = yield* listBins(config);
  if (bins.length === 0) return;
  const nowMs = yield* ask('now');
  const expired = bins.filter((bin) => expiryOf(bin, config) <= nowMs);
  if (expired.length === 0) return;
  yield* emptyBins(config, expired);
  const gone = new Set(expired.map(({ path }) => path));
  const entries = [...journal.ledger.entries()];
  yield* journal.record(entries.flatMap((entry) => (entry.episode !== undefined && withoutBins(entry, gone)) || []));
}

function* emptyOldest(config: Config, shortBytes: number, { onlyIfEnough }: { onlyIfEnough: boolean }): Job<boolean> {
  const chosen: Bin[] = [];
  let bytes = 0;
  for (const bin of yield* listBins(config)) {
    if (bytes >= shortBytes) break;
    chosen.push(bin);
    bytes += sum(yield* filesIn(config, bin), ({ size }) => size);
  }
  if (bytes === 0 || (onlyIfEnough && bytes < shortBytes)) return false;
  yield* emptyBins(config, chosen);
  yield* warn(`Emptied the oldest ${formatBytes(bytes)} of the trash early, to make room.`);
  return true;
}

/** Makes room for this much if the trash has it. A size that it cannot meet may be a feed's mistake, and costs nothing. */
export function* makeRoom(config: Config, bytes: number): Job<void> {
  function* emptyIfShort(): Job<void> {
    const freeBytes = (yield* attempt(ask('volume', { path: config.library }))).value?.freeBytes ?? bytes;
    if (freeBytes < bytes) yield* emptyOldest(config, bytes - freeBytes, { onlyIfEnough: true });
  }
  yield* exclusively('trash', emptyIfShort());
}

/** For a disk that has turned out to be full, as under a quota. Says whether the trash had anything to give. */
export function giveUpRoom(config: Config, bytes: number): Job<boolean> {
  return exclusively('trash', emptyOldest(config, bytes, { onlyIfEnough: false }));
}
