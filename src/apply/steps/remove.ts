import { AUDIO, type EpisodeEntry, type FileRecord, fileOf, withFile } from '../../library/ledger.js';
import { nameOf } from '../../library/names.js';
import { stepsOf } from '../../plan/plan.js';
import { checkInside } from '../../store/folders.js';
import { newBin } from '../../store/trash.js';
import { type Job, warn } from '../../world/job.js';
import type { Pruning } from '../pruning.js';
import { putInPlace } from '../task/install.js';
import { begin, type EpisodeTask, episodeEntryOf, stale, statIn } from '../task/task.js';
import { demandUnaltered } from '../task/unaltered.js';

interface Due {
  file: string;
  record: FileRecord;
}

/** All are checked before any goes, so that an episode that stays keeps its sidecars. */
function* checkedFiles(task: EpisodeTask, { objectionTo }: Pruning): Job<Due[]> {
  const due: Due[] = [];
  for (const { file = AUDIO, path } of stepsOf(task, 'remove')) {
    const record = fileOf(episodeEntryOf(task), file);
    const info = yield* statIn(task, path);
    if (!info) continue;
    const objection = objectionTo(task.episode);
    if (objection) throw stale(objection);
    if (record?.path !== path) throw stale(`${path} is not ours, so it is left alone`);
    yield* checkInside(task.run.config.library, path);
    yield* demandUnaltered(task, file, record, info);
    due.push({ file, record });
  }
  return due;
}

function prunedEntry(entry: EpisodeEntry, file: string): EpisodeEntry {
  return file === AUDIO ? { ...entry, pruned: true, commandDue: undefined, misses: undefined } : entry;
}

/** Puts an episode's files in the trash, or with no trash, removes them. */
export function* removeFiles(task: EpisodeTask, pruning: Pruning): Job<void> {
  const { journal, config } = task.run;
  if (pruning.heldBack.has(task.episode)) return yield* warn('Kept until its replacement is in.');
  const due = yield* checkedFiles(task, pruning);
  const bin = config.trashMs > 0 ? yield* newBin(config, task.plan.id, task.episode.id) : undefined;
  for (const { file, record } of due) {
    yield* begin(task, 'remove');
    const entry = prunedEntry(episodeEntryOf(task), file);
    if (bin === undefined) yield* journal.change({ from: record.path, entry: withFile(entry, file, undefined) });
    else {
      const place = `${bin}/${nameOf(record.path)}`;
      const trashed = { ...entry, trashed: { ...entry.trashed, [file]: { place, record } } };
      yield* putInPlace(task, { from: record.path, to: place, entry: withFile(trashed, file, undefined) });
    }
  }
}
