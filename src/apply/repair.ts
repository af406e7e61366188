import { refuse } from '../failure/failure.js';
import { repairSourceOf } from '../library/condition.js';
import { nextFailedFetch } from '../library/failed-fetches.js';
import { downloadPath } from '../library/layout.js';
import type { Media } from '../media/inspect.js';
import { formatBytes } from '../text/quantity.js';
import { ask, type Job } from '../world/job.js';
import type { Replaced } from './steps/publish.js';
import { type EpisodeTask, episodeEntryOf, placeOf } from './task/task.js';

// Better audio is never replaced by worse: a host may answer with a short notice that the episode is gone.

/** Other ads make an episode shorter by less than this. */
const ADS_SHARE = 0.9;
const SHORT_SHARE = 0.5;
const NOTICE_SHARE = 0.1;

function isWorse({ run, episode }: EpisodeTask, { audio, size }: Media, { record, info }: Replaced): boolean {
  const newBytes = audio.end - audio.start;
  const heldBytes = info.size - (record.size - record.audioBytes);
  // Whoever asks for an episode again may be after a shortened one.
  const isRequested = run.again.has(episode.id);
  const promisedBytes = episode.length ?? (isRequested ? 0 : record.audioBytes);
  const isUnexpectedlyShort = newBytes < record.audioBytes * SHORT_SHARE && size < promisedBytes * SHORT_SHARE;
  const isNotice = newBytes < record.audioBytes * NOTICE_SHARE;
  return isNotice || isUnexpectedlyShort || (!isRequested && newBytes < heldBytes * ADS_SHARE);
}

/** Drops a download that is much shorter than the file that it was to replace, and fails. */
export function* demandNoWorse(task: EpisodeTask, media: Media, replaced: Replaced): Job<void> {
  if (!isWorse(task, media, replaced)) return;
  const entry = episodeEntryOf(task);
  const failed = nextFailedFetch(entry.misses?.audio, repairSourceOf(task.episode), true, yield* ask('now'));
  // Counted as a second try at least, so that the next one waits a day.
  const misses = { ...entry.misses, audio: { ...failed, tries: Math.max(2, failed.tries) } };
  yield* task.run.journal.record({ ...entry, partial: undefined, misses });
  yield* ask('remove', { path: placeOf(task, downloadPath(task.plan.id, task.episode.id)) });
  throw refuse(
    `The host sent ${formatBytes(media.size)} for an episode of ${formatBytes(replaced.record.size)}, so the file that you have stays`,
    'To take the shorter one, move that file away and sync.',
  );
}
