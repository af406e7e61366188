import { isZeroDate } from '../../config/selection.js';
import { Failed } from '../../failure/failure.js';
import { stagingPath } from '../../library/layout.js';
import { filesOf, timeOf } from '../../library/ledger.js';
import { originOf } from '../../library/origin.js';
import { judgeByStamp } from '../../media/stamp.js';
import type { StepOf } from '../../plan/plan.js';
import { checksumsOf, readHeaders } from '../../store/files.js';
import { checkInside } from '../../store/folders.js';
import { checksumOf } from '../../text/hash.js';
import { ask, attempt, type Job } from '../../world/job.js';
import { flushFile, putInPlace } from '../task/install.js';
import { begin, type EpisodeTask, episodeEntryOf, placeOf, stale, statIn } from '../task/task.js';
import { findOutside } from '../transfer/outside.js';
import { audioRecord } from './publish.js';

type Adoption = Omit<StepOf<'adopt'>, 'op'>;

/** Records a file in the library as ours. */
function* takeOver(task: EpisodeTask, { from, keep }: Adoption): Job<void> {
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
  const origin = hasOurTag ? entry.origin : originOf(from, info.size);
  const audio = { ...record, tagged, edited };
  yield* run.journal.record({ ...entry, audio, origin, pruned: undefined, declined: undefined });
}

/** Copies a file of the other tool to the episode's path. Its source is only read. */
function* copyIn(task: EpisodeTask, from: string): Job<void> {
  const { episode, plan, client } = task;
  const entry = episodeEntryOf(task);
  if (yield* statIn(task, entry.audio?.path)) return;
  const staysGone = entry.declined || (entry.audio && client.podcast.deleted === 'skip');
  if (staysGone && !client.podcast.include.has(episode.id)) return;
  const occupant = yield* statIn(task, episode.path);
  if (occupant?.kind === 'file') {
    // This plan may have been applied before, to a ledger that was then lost.
    const { tags } = yield* readHeaders(placeOf(task, episode.path), occupant.size);
    if (tags.episodeId === episode.id) return yield* takeOver(task, { from: episode.path });
  }

  const source = yield* findOutside(task, from);
  const info = yield* ask('stat', { path: source.place });
  if (info?.kind !== 'file') throw stale(`${from} is gone`);
  yield* begin(task, 'adopt');
  const staged = stagingPath(plan.id, episode.id);
  const place = placeOf(task, staged);
  yield* ask('clone', { from: source.place, to: place });
  const size = episode.bytes ?? info.size;
  if ((yield* statIn(task, staged))?.size !== size) throw stale(`${from} has changed since the plan was made`);
  const seen = yield* readHeaders(place, size);
  if (!seen.container) throw stale(`${from} is not audio`);

  const isDated = client.podcast.fileTime === 'published' && !isZeroDate(episode);
  yield* attempt(ask('setTime', { path: place, modifiedMs: isDated ? timeOf(episode) : info.modifiedMs }));
  const copied = yield* checksumsOf(place, size, seen.audio);
  const audio = audioRecord(episode.path, plan.layout ?? '', seen, copied, yield* flushFile(task, staged));
  const adopted = {
    ...entry,
    audio,
    origin: originOf(source.path, size),
    partial: undefined,
    pruned: undefined,
    declined: undefined,
  };
  yield* putInPlace(task, { from: staged, to: episode.path, checksum: copied.checksum, entry: adopted });
}

export function adopt(task: EpisodeTask, step: Adoption): Job<void> {
  return step.outside ? copyIn(task, step.from) : takeOver(task, step);
}
