import { join } from 'node:path';
import { AUDIO, type AudioRecord, type EpisodeEntry, fileOf, type TrashedFile } from '../../library/ledger.js';
import { folderOf } from '../../library/names.js';
import type { StepOf } from '../../plan/plan.js';
import { ask, type Job } from '../../world/job.js';
import { putInPlace } from '../task/install.js';
import { begin, type EpisodeTask, episodeEntryOf, stale, statIn } from '../task/task.js';
import { isIntact } from '../task/unaltered.js';

function outOfTrash(entry: EpisodeEntry, file: string): EpisodeEntry {
  const left = Object.entries(entry.trashed ?? {}).filter(([name]) => name !== file);
  return { ...entry, trashed: left.length > 0 ? Object.fromEntries(left) : undefined };
}

function isAudioRecord(record: TrashedFile['record']): record is AudioRecord {
  return record.audioChecksum !== undefined;
}

/** Brings a pruned file back from the trash. */
export function* restore(task: EpisodeTask, { file = AUDIO, path }: StepOf<'restore'>): Job<void> {
  const { run, plan } = task;
  const before = episodeEntryOf(task);
  if (yield* statIn(task, fileOf(before, file)?.path)) return;
  const trashed = before.trashed?.[file];
  const info = yield* statIn(task, trashed?.place);
  if (!trashed || !info) throw stale(`${path} is no longer in the trash`);
  yield* begin(task, 'restore');
  const entry = outOfTrash(before, file);
  if (!(yield* isIntact(task, { ...trashed.record, path: trashed.place }, info))) {
    yield* run.journal.record(entry);
    throw stale(`the copy of ${path} in the trash is damaged`);
  }
  const record = { ...trashed.record, path };
  const restored = isAudioRecord(record)
    ? { ...entry, audio: { ...record, layout: plan.layout ?? '' }, pruned: undefined }
    : { ...entry, sidecars: { ...entry.sidecars, [file]: record } };
  yield* putInPlace(task, { from: trashed.place, to: path, entry: restored });
  yield* ask('removeEmptyFolder', { path: join(run.config.library, folderOf(trashed.place)) });
}
