import { Failed } from '../../failure/failure.js';
import { filesOf } from '../../library/ledger.js';
import { judgeByStamp } from '../../media/stamp.js';
import type { StepOf } from '../../plan/plan.js';
import { checksumsOf, readHeaders } from '../../store/files.js';
import { checkInside } from '../../store/folders.js';
import { checksumOf } from '../../text/hash.js';
import type { Job } from '../../world/job.js';
import { begin, type EpisodeTask, episodeEntryOf, placeOf, stale, statIn } from '../task/task.js';
import { audioRecord } from './publish.js';

/** Records a file as ours. */
export function* adopt(task: EpisodeTask, { from, keep }: Omit<StepOf<'adopt'>, 'op'>): Job<void> {
  const { episode, plan, client, run } = task;
  const entry = episodeEntryOf(task);
  const info = yield* statIn(task, from);
  if ((yield* statIn(task, entry.audio?.path)) || (entry.pruned && !info)) return;
  if (info?.kind !== 'file') throw stale(`${from} is gone`);
  run.ownedPaths ??= new Set([...run.journal.ledger.entries()].flatMap(filesOf).map(([, { path }]) => path));
  if (run.ownedPaths.has(from)) throw new Failed({ kind: 'occupied', path: from });
  run.ownedPaths.add(from);
  yield* checkInside(run.config.library, from);

  const seen = yield* readHeaders(placeOf(task, from), info.size);
  const hasOurTag = seen.tags.episodeId === episode.id;
  const isOursUntouched = (!client.podcast.tags || !seen.canTag) && from === episode.path;
  if (!hasOurTag && !(seen.container && (client.podcast.adopt || isOursUntouched))) {
    throw stale(`${from} is not this episode's file, or \`adopt\` is off`);
  }
  yield* begin(task, 'adopt');
  const copied = yield* checksumsOf(placeOf(task, from), info.size, seen.audio);
  const record = audioRecord(from, from === episode.path ? (plan.layout ?? '') : '', seen, copied, info.modifiedMs);
  const stamped = hasOurTag ? judgeByStamp(seen) : undefined;
  // For a truncated file, recording what it should be is what shows that it is not.
  record.audioBytes += (stamped?.size ?? info.size) - info.size;
  record.size = stamped?.size ?? info.size;
  const tagged = stamped && ({ title: checksumOf(seen.tags.title ?? ''), cover: true, chapters: true } as const);
  // A plan alone cannot make a file removable: its tag or the config must say that it is ours.
  const edited = keep || (stamped ? stamped.condition === 'edited' : !client.podcast.adopt) || undefined;
  yield* run.journal.record({ ...entry, audio: { ...record, tagged, edited }, pruned: undefined });
}
