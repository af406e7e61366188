import { join } from 'node:path';
import pLimit from 'p-limit';
import type { Config } from '../config/config.js';
import { historiesByAddress } from '../config/histories.js';
import { endsRun, Failed, type Failure } from '../failure/failure.js';
import { looksUntouched } from '../library/condition.js';
import { AUDIO, type Entry, type FileRecord, filesOf, type Ledger } from '../library/ledger.js';
import { sum } from '../text/quantity.js';
import type { Driver } from '../world/driver.js';
import { ask, attempt, type Job, report } from '../world/job.js';
import type { FileInfo } from '../world/protocol.js';
import { checksumsOf, hasRecordedAudio, mediaAt } from './files.js';

/** More would only make a spinning disk seek. */
const READERS = 2;

/**
 * `edited` is a retagged episode or a rewritten sidecar. `deleted` is a missing file that may be missing.
 * `unchecked` is one that could not be read, which says nothing of its content.
 */
export type Verdict = 'intact' | 'edited' | 'damaged' | 'missing' | 'deleted' | 'unchecked';

export interface Finding {
  entry: Entry;
  file: string;
  record: FileRecord;
  info: FileInfo | null;
  verdict: Verdict;
  /** Why it was not checked. */
  failure?: Failure | undefined;
}

function* verdictOn(
  place: string,
  { entry, file, record }: Pick<Finding, 'entry' | 'file' | 'record'>,
  info: FileInfo,
): Job<Verdict> {
  const { size, checksum } = yield* checksumsOf(place, info.size);
  if (checksum === record.checksum && size === record.size) return 'intact';
  if (checksum === record.processed?.checksum && size === record.processed.size) return 'edited';
  // Rot changes neither size nor time, and an editor changes the time.
  if (looksUntouched(record, info) && !record.edited) return 'damaged';
  if (file !== AUDIO || entry.episode === undefined || !entry.audio)
    return info.size === record.size || info.size === 0 ? 'damaged' : 'edited';
  return (yield* hasRecordedAudio(place, entry.audio, yield* mediaAt(place, info.size))) ? 'edited' : 'damaged';
}

/** Reads every file that the ledger lists against its checksum; with `podcastIds`, only those podcasts' files. */
export async function verifyLibrary(
  driver: Driver,
  config: Config,
  ledger: Ledger,
  podcastIds?: ReadonlySet<string>,
): Promise<Finding[]> {
  const restoring = new Set(
    [...historiesByAddress(config.podcasts, ledger)]
      .filter(([{ deleted }]) => deleted === 'restore')
      .map(([, { podcast }]) => podcast),
  );
  const entries = [...ledger.entries()].filter(({ podcast }) => podcastIds?.has(podcast) ?? true);
  const files = entries.flatMap((entry) => filesOf(entry).map(([file, record]) => ({ entry, file, record })));
  driver.emit({ type: 'phase', phase: 'verify', jobs: files.length, bytes: sum(files, ({ record }) => record.size) });

  function* judge(listed: (typeof files)[number]): Job<Finding> {
    const place = join(config.library, listed.record.path);
    const info = yield* ask('stat', { path: place });
    const absence = restoring.has(listed.entry.podcast) ? 'missing' : 'deleted';
    return { ...listed, info, verdict: info ? yield* verdictOn(place, listed, info) : absence };
  }
  function* examine(listed: (typeof files)[number]): Job<Finding> {
    yield* report({ type: 'step', op: 'verify' });
    const { value, failure } = yield* attempt(judge(listed));
    if (failure && endsRun(failure)) throw new Failed(failure);
    return value ?? { ...listed, info: null, verdict: 'unchecked', failure };
  }
  return pLimit(READERS).map(files, async (listed) => {
    const { entry, file, record } = listed;
    const subject = {
      podcast: ledger.podcasts.get(entry.podcast)?.name ?? '',
      podcastId: entry.podcast,
      episode: record.path,
      episodeId: `${entry.episode} ${file}`,
    };
    const finding = await driver.run(examine(listed), subject);
    driver.emit({ type: 'skipped', ...subject });
    return finding;
  });
}
