import { extended } from '../../collections.js';
import { isZeroDate } from '../../config/selection.js';
import type { FileHeaders } from '../../library/condition.js';
import { type AudioRecord, timeOf } from '../../library/ledger.js';
import { stemOf } from '../../library/names.js';
import { extensionOf, fittingExtension } from '../../media/formats.js';
import { readHeaders } from '../../store/files.js';
import { copyToBin, newBin } from '../../store/trash.js';
import { ask, attempt, type Job, warn } from '../../world/job.js';
import type { Copied, FileInfo } from '../../world/protocol.js';
import { flushFile, putInPlace } from '../task/install.js';
import { begin, type EpisodeTask, episodeEntryOf, placeOf } from '../task/task.js';
import type { Finished } from './tag.js';

/** Our own file, which the new one takes the place of. */
export interface Replaced {
  record: AudioRecord;
  info: FileInfo;
}

export function audioRecord(
  path: string,
  layout: string,
  seen: FileHeaders,
  copied: Copied,
  modifiedMs: number,
): AudioRecord {
  const { size, checksum, audioChecksum } = copied;
  const audioBytes = seen.audio.end - seen.audio.start;
  const untaggable = !seen.canTag || undefined;
  return {
    path,
    size,
    checksum,
    modifiedMs,
    layout,
    head: seen.head,
    audioBytes,
    audioChecksum,
    firstPage: seen.firstPage?.sequence,
    untaggable,
  };
}

export function* publish(
  task: EpisodeTask,
  finished: Finished,
  how: { isNew: boolean; untaggable: boolean; replaced?: Replaced | undefined },
): Job<void> {
  const { episode, plan, client, run } = task;
  const { isNew, replaced } = how;
  yield* begin(task, 'publish');
  const seen = yield* readHeaders(placeOf(task, finished.path), finished.size);
  const planned = replaced?.record.path ?? episode.path;
  const extension = fittingExtension(seen.container, extensionOf(planned));
  const to = extension === extensionOf(planned) ? planned : `${stemOf(planned)}.${extension}`;
  if (to !== planned)
    yield* warn(`Saving as .${extension}, which is what the content is, and not as .${extensionOf(planned)}.`);

  if (client.podcast.fileTime === 'published' && episode.date && !isZeroDate(episode))
    yield* attempt(ask('setTime', { path: placeOf(task, finished.path), modifiedMs: timeOf(episode) }));
  const record = audioRecord(
    to,
    replaced?.record.layout ?? plan.layout ?? '',
    seen,
    finished,
    yield* flushFile(task, finished.path),
  );
  const audio = extended(record, { tagged: finished.tagged, untaggable: how.untaggable || record.untaggable });
  const before = episodeEntryOf(task);
  const commandDue = isNew ? client.podcast.afterDownload && true : before.commandDue;
  const fresh = isNew && {
    declined: undefined,
    original: undefined,
    misses: before.misses && { ...before.misses, audio: undefined },
  };
  const entry = { ...before, ...fresh, audio, commandDue, partial: undefined, pruned: undefined };
  // A new tag replaces no audio, so only a download sends the old file to the trash.
  if (isNew && replaced && run.config.trashMs > 0)
    yield* copyToBin(run.config, planned, yield* newBin(run.config, plan.id, episode.id));
  yield* putInPlace(
    task,
    { from: finished.path, to, checksum: finished.checksum, entry },
    to === planned ? replaced?.info : undefined,
  );
  if (replaced && to !== planned) yield* ask('remove', { path: placeOf(task, planned) });
}
