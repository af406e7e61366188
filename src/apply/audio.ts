import { explain } from '../failure/explain.js';
import { Failed, type Failure, failureOf } from '../failure/failure.js';
import { type Condition, conditionOfChanged, isMarkedDamaged, looksUntouched } from '../library/condition.js';
import { tagLack } from '../library/failed-fetches.js';
import { downloadPath } from '../library/layout.js';
import { AUDIO, type EpisodeEntry, factsOf, withFile } from '../library/ledger.js';
import { stemOf } from '../library/names.js';
import type { Media } from '../media/inspect.js';
import { type StepOf, stepsOf } from '../plan/plan.js';
import { checksumsOf, hasRecordedAudio, mediaAt, readHeaders } from '../store/files.js';
import { giveUpRoom, makeRoom } from '../store/trash.js';
import { ask, attempt, exclusively, type Job, warn } from '../world/job.js';
import { demandNoWorse } from './repair.js';
import { adopt } from './steps/adopt.js';
import { Download } from './steps/download.js';
import { publish, type Replaced } from './steps/publish.js';
import { type Finished, tag, wantedTagOf } from './steps/tag.js';
import { begin, type EpisodeTask, episodeEntryOf, placeOf, stale, statIn } from './task/task.js';
import { demandUnaltered, isIntact } from './task/unaltered.js';
import { sourceOfTags } from './transfer/tag-ahead.js';
import { kinshipOf, notePublished, soundKeyOf, twinOf } from './twins.js';

const LEAST_ROOM_BYTES = 1 << 20;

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
    yield* task.run.journal.record(withFile(entry, AUDIO, { damagedMs: undefined, damagedSize: undefined }));
  }
  if (looksUntouched(record, info)) return { record, info, condition: 'whole' };
  if (info.size === record.processed?.size) return { record, info, condition: 'edited' };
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

/** The download with its tag, or as it is where it cannot have one. */
function* finish(
  task: EpisodeTask,
  step: StepOf<'tag'> | undefined,
  path: string,
  media: Media,
): Job<Finished & { untaggable: boolean }> {
  if (step && media.obstacle) yield* warn(`Publishing it untagged: ${media.obstacle}.`);
  const early = episodeEntryOf(task).partial?.lead;
  const tagged = step && early?.source === sourceOfTags(task, step.tags) ? early.tagged : undefined;
  if (tagged) yield* begin(task, 'tag');
  const result = step && media.canTag && !tagged ? yield* tryTagging(task, step, path, media) : undefined;
  if (result && 'checksum' in result) return { ...result, untaggable: false };
  if (result) yield* warn(`Publishing it untagged: ${explain(result).message}.`);
  const checksums = yield* checksumsOf(placeOf(task, path), media.size, media.audio);
  return { ...checksums, path, tagged, untaggable: result?.kind === 'refused' || result?.kind === 'bug' };
}

function* recordTwin(task: EpisodeTask, twin: EpisodeEntry): Job<void> {
  const entry = episodeEntryOf(task);
  const { podcast, episode } = entry;
  yield* task.run.journal.record({
    podcast,
    episode,
    ...factsOf(entry),
    sameAs: twin.episode,
    kinship: kinshipOf(entry, twin),
  });
  // The twin got a suffix only to leave this name free. With no layout, the next plan gives it the plain one.
  if (twin.audio?.path.startsWith(`${stemOf(task.episode.path)} [`))
    yield* task.run.journal.record(withFile(twin, AUDIO, { layout: '' }));
  task.run.rejoined.add(podcast);
  task.done.length = 0;
  yield* warn(`Its audio is that of "${twin.title}", which the library has, so it is not stored again.`);
}

function* publishDownload(task: EpisodeTask, step: StepOf<'tag'> | undefined, replaced: Held | undefined): Job<void> {
  const path = downloadPath(task.plan.id, task.episode.id);
  const media = yield* mediaAt(placeOf(task, path), (yield* statIn(task, path))?.size ?? 0);
  if (replaced) yield* demandNoWorse(task, media, replaced);
  const finished = yield* finish(task, step, path, media);
  const { audioChecksum, untaggable } = finished;
  const sound = {
    audioBytes: media.audio.end - media.audio.start,
    audioChecksum,
    firstPage: media.firstPage?.sequence,
  };
  function* publishUnlessTwin(): Job<void> {
    // An episode that has had a file is one of its own, whatever its audio is now.
    const twin = episodeEntryOf(task).audio ? undefined : yield* twinOf(task, path, media, sound);
    if (twin) yield* recordTwin(task, twin);
    else {
      yield* publish(task, finished, { isNew: true, untaggable, replaced });
      notePublished(task);
    }
    if (twin) yield* ask('remove', { path: placeOf(task, finished.path) });
    if (finished.path !== path) yield* ask('remove', { path: placeOf(task, path) });
  }
  // Two listings of one episode may be downloading side by side.
  yield* exclusively(`sound ${task.plan.id} ${soundKeyOf(sound)} ${task.episode.title}`, publishUnlessTwin());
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

function* fetchAndPublish(task: EpisodeTask, step: StepOf<'tag'> | undefined, held: Held | undefined): Job<void> {
  const download = new Download(task, step?.tags);
  if (!(yield* download.isComplete())) {
    if (stepsOf(task, 'download').length === 0) throw stale(`${task.episode.path} is missing or incomplete`);
    if (task.client.podcast.paused) throw stale('this podcast is paused');
    yield* begin(task, 'download');
    yield* download.run();
  }
  if (stepsOf(task, 'publish').length > 0) yield* publishDownload(task, step, held);
}

/** The trash gives up its oldest files for a download that needs their room. */
function* withRoom(task: EpisodeTask, job: () => Job<void>): Job<void> {
  const { config, journal } = task.run;
  // Tagging may need room for a second copy.
  const bytes = Math.max(LEAST_ROOM_BYTES, 2 * (task.episode.bytes ?? 0));
  yield* makeRoom(config, bytes);
  for (;;) {
    const { failure } = yield* attempt(job());
    if (!failure) return;
    if (failure.kind !== 'disk-full' || journal.broken || !(yield* giveUpRoom(config, bytes)))
      throw new Failed(failure);
  }
}

/** Whether the config has come to not want this download since the plan was made. */
function isCalledOff(task: EpisodeTask, held: Held | undefined): boolean {
  const { skip, include, deleted } = task.client.podcast;
  const { episode: id, audio, declined } = episodeEntryOf(task);
  if (task.run.again.has(id)) return false;
  const staysGone = !held && (declined || (audio !== undefined && deleted === 'skip'));
  return skip.has(id) || (staysGone && !include.has(id));
}

/** Download, tag and publish, from wherever the disk shows that the work stands. Says whether the other steps still apply. */
export function* applyAudioSteps(task: EpisodeTask): Job<boolean> {
  const downloads = stepsOf(task, 'download').length > 0;
  const step = task.client.podcast.tags ? stepsOf(task, 'tag')[0] : undefined;
  const { id, path } = task.episode;
  if (episodeEntryOf(task).sameAs) return false;
  if (!downloads && stepsOf(task, 'publish').length === 0) return true;
  const held = yield* lookAtLibrary(task);
  const isBroken = held?.condition === 'truncated' || held?.condition === 'damaged';
  if (held && !isBroken && !(downloads && task.run.again.has(id))) {
    // A download step on a whole file was done by an earlier run of this plan.
    if (!downloads && step) yield* retag(task, step, held);
    return true;
  }
  if (isCalledOff(task, held)) return false;
  const occupant = held ? null : yield* statIn(task, path);
  if (occupant) {
    // This plan may have been applied before, to a ledger that was then lost.
    const isOurs =
      occupant.kind === 'file' && (yield* mediaAt(placeOf(task, path), occupant.size)).tags.episodeId === id;
    if (!isOurs) throw new Failed({ kind: 'occupied', path });
    yield* adopt(task, { from: path });
    return true;
  }
  yield* withRoom(task, () => fetchAndPublish(task, step, held));
  return !episodeEntryOf(task).sameAs;
}
