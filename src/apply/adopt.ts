import { Failed } from '../failure/failure.js';
import type { StepOf } from '../plan/plan.js';
import { checksumsOf, sight } from '../survey/files.js';
import { checksumOf } from '../text/hash.js';
import type { Job } from '../world/job.js';
import { checkInside } from './folders.js';
import { audioRecord } from './publish.js';
import { begin, type EpisodeTask, episodeEntryOf, placeOf, stale, statIn } from './task.js';

/** Records a file as ours. `owned` holds every path that already is. */
export function* adopt(task: EpisodeTask, { from }: StepOf<'adopt'>, owned: Set<string>): Job<void> {
  const { episode, show, client, run } = task;
  const entry = episodeEntryOf(task);
  const info = yield* statIn(task, from);
  if ((yield* statIn(task, entry.audio?.path)) || (entry.pruned && !info)) return;
  if (info?.kind !== 'file') throw stale(`${from} is gone`);
  if (owned.has(from)) throw new Failed({ kind: 'occupied', path: from });
  owned.add(from);
  yield* checkInside(run.config.library, from);

  const seen = yield* sight(placeOf(task, from), info.size);
  const hasOurTag = seen.tags.episodeId === episode.id;
  const isOursUntouched =
    (!client.podcast.tags || !seen.canTag) && from === episode.path && info.size === episode.bytes;
  // A plan alone cannot make somebody's file ours, and so removable: its tag or the config must say so.
  if (!hasOurTag && !(seen.container && (client.podcast.adopt || isOursUntouched))) {
    throw stale(`${from} is not this episode's file, or \`adopt\` is off`);
  }
  yield* begin(task, 'adopt');
  const copied = yield* checksumsOf(placeOf(task, from), info.size, seen.audio);
  const record = audioRecord(from, from === episode.path ? (show.layout ?? '') : '', seen, copied, info.modifiedMs);
  const tagged = hasOurTag ? ({ title: checksumOf(episode.title), cover: true, chapters: true } as const) : undefined;
  const edited = (hasOurTag && (entry.audio !== undefined || seen.tags.title !== episode.title)) || undefined;
  yield* run.journal.record({ ...entry, audio: { ...record, tagged, edited }, pruned: undefined });
}
