import { explain } from '../failure/explain.js';
import { Failed, type Failure, failureOf } from '../failure/failure.js';
import { type Condition, conditionOfChanged, isMarkedDamaged, looksUntouched } from '../library/condition.js';
import { tagLack } from '../library/failed-fetches.js';
import { downloadPath } from '../library/layout.js';
import { AUDIO, withFile } from '../library/ledger.js';
import type { Media } from '../media/inspect.js';
import { type StepOf, stepsOf } from '../plan/plan.js';
import { checksumsOf, hasRecordedAudio, mediaAt, readHeaders } from '../store/files.js';
import { ask, type Job, warn } from '../world/job.js';
import { adopt } from './steps/adopt.js';
import { Download } from './steps/download.js';
import { publish, type Replaced } from './steps/publish.js';
import { type Finished, tag, wantedTagOf } from './steps/tag.js';
import { begin, type EpisodeTask, episodeEntryOf, placeOf, stale, statIn } from './task/task.js';
import { demandUnaltered, isIntact } from './task/unaltered.js';
import { sourceOfTags } from './transfer/tag-ahead.js';

interface Held extends Replaced {
  condition: Condition;
}

function* lookAtLibrary(task: EpisodeTask): Job<Held | undefined> {
  const entry = episodeEntryOf(task);
  const record = entry.audio;
  const info = yield* statIn(task, record?.path);
  if (!record || info?.kind !== 'file') return undefined;
  if (isMarkedDamaged(record, info)) {
    if (!(yield* isIntact(task, record, info))) return { record, info, condition: 'damaged' };
    yield* task.run.journal.record(withFile(entry, AUDIO, { damagedMs: undefined }));
  }
  if (looksUntouched(record, info)) return { record, info, condition: 'whole' };
  const seen = yield* readHeaders(placeOf(task, record.path), info.size);
  return { record, info, condition: conditionOfChanged(record, seen) };
}

/** Even a bug in a tagger must not cost the audio. */
function* tryTagging(task: EpisodeTask, step: StepOf<'tag'>, source: string, media: Media): Job<Finished | Failure> {
  try {
    return yield* tag(task, step.tags, source, media);
  } catch (error) {
    if (failureOf(error).kind === 'interrupted') throw error;
    return failureOf(error);
  }
}

function* publishDownload(task: EpisodeTask, step: StepOf<'tag'> | undefined, replaced: Held | undefined): Job<void> {
  const path = downloadPath(task.plan.id, task.episode.id);
  const size = (yield* statIn(task, path))?.size ?? 0;
  const media = yield* mediaAt(placeOf(task, path), size);
  if (step && media.obstacle) yield* warn(`Publishing it untagged: ${media.obstacle}.`);
  const lead = episodeEntryOf(task).partial?.lead;
  const tagged = step && lead?.source === sourceOfTags(task, step.tags) ? lead.tagged : undefined;
  if (tagged) yield* begin(task, 'tag');
  const result = step && media.canTag && !tagged ? yield* tryTagging(task, step, path, media) : undefined;
  if (result && 'checksum' in result) {
    yield* publish(task, result, { isNew: true, untaggable: false, replaced });
    yield* ask('remove', { path: placeOf(task, path) });
    return;
  }
  if (result) yield* warn(`Publishing it untagged: ${explain(result).message}.`);
  const asItIs = { ...(yield* checksumsOf(placeOf(task, path), size, media.audio)), path, tagged };
  yield* publish(task, asItIs, {
    isNew: true,
    untaggable: result?.kind === 'refused' || result?.kind === 'bug',
    replaced,
  });
}

function* retag(task: EpisodeTask, step: StepOf<'tag'>, held: Held): Job<void> {
  const { record, info, condition } = held;
  const place = placeOf(task, record.path);
  const media = yield* mediaAt(place, info.size);
  if (condition !== 'untagged') {
    if (record.untaggable || !tagLack(record.tagged, wantedTagOf(task, step.tags), yield* ask('now'))) return;
    yield* demandUnaltered(task, AUDIO, record, info);
  } else if (!(yield* hasRecordedAudio(place, record, media))) {
    // A new tag would come with a new checksum, and hide from `verify` that the audio has changed.
    yield* task.run.journal.record(withFile(episodeEntryOf(task), AUDIO, { edited: true }));
    return yield* warn('Leaving it untagged: its audio has been changed too.');
  }
  const result = yield* tryTagging(task, step, record.path, media);
  if ('checksum' in result) return yield* publish(task, result, { isNew: false, untaggable: false, replaced: held });
  if (result.kind !== 'refused') throw new Failed(result);
  yield* task.run.journal.record(withFile(episodeEntryOf(task), AUDIO, { untaggable: true, tagged: undefined }));
  yield* warn(`Leaving it untagged: ${result.message}.`);
}

/** Download, tag and publish, from wherever the disk shows that the work stands. */
export function* applyAudioSteps(task: EpisodeTask): Job<void> {
  const [downloads, publishes] = [stepsOf(task, 'download').length > 0, stepsOf(task, 'publish').length > 0];
  const step = task.client.podcast.tags ? stepsOf(task, 'tag')[0] : undefined;
  if (!downloads && !publishes) return;
  const held = yield* lookAtLibrary(task);
  if (held && held.condition !== 'truncated' && held.condition !== 'damaged') {
    // A download step on a whole file was done by an earlier run of this plan.
    if (!downloads && step) yield* retag(task, step, held);
    return;
  }
  if (!held && episodeEntryOf(task).audio && task.client.podcast.deleted === 'skip') return;
  const { id, path } = task.episode;
  const occupant = held ? null : yield* statIn(task, path);
  if (occupant) {
    // This plan may have been applied before, to a ledger that was then lost.
    const isOurs =
      occupant.kind === 'file' && (yield* mediaAt(placeOf(task, path), occupant.size)).tags.episodeId === id;
    if (!isOurs) throw new Failed({ kind: 'occupied', path });
    return yield* adopt(task, { from: path });
  }

  const download = new Download(task, step?.tags);
  if (!(yield* download.isComplete())) {
    if (!downloads) throw stale(`${path} is missing or incomplete`);
    yield* begin(task, 'download');
    yield* download.run();
  }
  if (publishes) yield* publishDownload(task, step, held);
}
