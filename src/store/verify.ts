import { join } from 'node:path';
import pLimit from 'p-limit';
import type { Config } from '../config/config.js';
import { historiesByAddress } from '../config/histories.js';
import { Failed } from '../failure/failure.js';
import { looksUntouched } from '../library/condition.js';
import { AUDIO, type Entry, type FileRecord, filesOf, type Ledger } from '../library/ledger.js';
import { sum } from '../text/quantity.js';
import type { Driver } from '../world/driver.js';
import { ask, attempt, type Job, report } from '../world/job.js';
import type { FileInfo } from '../world/protocol.js';
import { checksumsOf, hasRecordedAudio, mediaAt } from './files.js';

/** More would only make a spinning disk seek. */
const READERS = 2;

/** `edited` is a retagged episode or a rewritten sidecar; `deleted` is a missing file that may be missing. */
export type Verdict = 'intact' | 'edited' | 'damaged' | 'missing' | 'deleted';

export interface Finding {
  entry: Entry;
  file: string;
  record: FileRecord;
  info: FileInfo | null;
  verdict: Verdict;
}

function* verdictOn(
  place: string,
  { entry, file, record }: Pick<Finding, 'entry' | 'file' | 'record'>,
  info: FileInfo,
): Job<Verdict> {
  const { value, failure } = yield* attempt(checksumsOf(place, info.size));
  if (failure && failure.kind !== 'disk-error') throw new Failed(failure);
  if (value?.checksum === record.checksum && value.size === record.size) return 'intact';
  // Rot changes neither size nor time, and an editor changes the time.
  if (failure || (looksUntouched(record, info) && !record.edited)) return 'damaged';
  if (file !== AUDIO || entry.episode === undefined || !entry.audio)
    return info.size === record.size || info.size === 0 ? 'damaged' : 'edited';
  return (yield* hasRecordedAudio(place, entry.audio, yield* mediaAt(place, info.size))) ? 'edited' : 'damaged';
}

/** Reads every file that the ledger lists against its checksum. */
export async function verifyLibrary(driver: Driver, config: Config, ledger: Ledger): Promise<Finding[]> {
  const restoring = new Set(
    [...historiesByAddress(config.podcasts, ledger)]
      .filter(([{ deleted }]) => deleted === 'restore')
      .map(([, { podcast }]) => podcast),
  );
  const files = [...ledger.entries()].flatMap((entry) =>
    filesOf(entry).map(([file, record]) => ({ entry, file, record })),
  );
  driver.emit({ type: 'phase', phase: 'verify', jobs: files.length, bytes: sum(files, ({ record }) => record.size) });

  function* examine(listed: (typeof files)[number]): Job<Finding> {
    yield* report({ type: 'step', op: 'verify' });
    const place = join(config.library, listed.record.path);
    const info = yield* ask('stat', { path: place });
    const absence = restoring.has(listed.entry.podcast) ? 'missing' : 'deleted';
    return { ...listed, info, verdict: info ? yield* verdictOn(place, listed, info) : absence };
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
