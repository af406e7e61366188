import { type EpisodeEntry, type Facts, type TrashedFile, timeOf } from '../library/ledger.js';
import { compareTitles } from '../library/titles.js';
import type { Media } from '../media/inspect.js';
import { stepsOf } from '../plan/plan.js';
import { hasRecordedAudio } from '../store/files.js';
import type { Job } from '../world/job.js';
import { type EpisodeTask, episodeEntryOf, placeOf } from './task/task.js';

// In doubt, the audio decides. A download with the audio of an episode that the feed has dropped, that has the same
// title, or that the plan suspects, is that episode: its twin.

/** Ogg files of one length are read to compare them, so only the latest few are. */
const MAX_COMPARED = 8;
/** A download this much smaller than the feed says may be a notice that the host sends for many episodes. */
const NOTICE_SHARE = 0.5;
/** A change of time zone moves a date by less, and a daily bulletin's next release by more. */
const SAME_RELEASE_MS = 15 * 3_600_000;

type Sound = Pick<TrashedFile['record'], 'audioBytes' | 'audioChecksum' | 'firstPage'>;

/** Equal for equal audio. An Ogg checksum depends on the tag's size, through the pages' numbers, so it is left out. */
export function soundKeyOf({ audioBytes, audioChecksum, firstPage }: Sound): string {
  return `${audioBytes} ${firstPage === undefined ? audioChecksum : 'ogg'}`;
}

function recordOf(entry: EpisodeEntry | undefined): TrashedFile['record'] | undefined {
  return entry?.audio ?? entry?.trashed?.audio?.record;
}

function addTo(index: Map<string, string[]>, entry: EpisodeEntry): void {
  const record = recordOf(entry);
  if (!record) return;
  const key = soundKeyOf(record);
  for (const label of [`${key} ${entry.title}`, ...(entry.dropped ? [key] : [])])
    index.set(label, [...(index.get(label) ?? []).slice(1 - MAX_COMPARED), entry.episode]);
}

/** The ids of a podcast's episodes by their audio, with the title unless they are dropped. */
function indexOf({ run, plan }: EpisodeTask): Map<string, string[]> {
  let index = run.sounds.get(plan.id);
  if (!index) {
    index = new Map();
    for (const entry of run.journal.ledger.episodesOf(plan.id).values()) addTo(index, entry);
    run.sounds.set(plan.id, index);
  }
  return index;
}

export function notePublished(task: EpisodeTask): void {
  addTo(indexOf(task), episodeEntryOf(task));
}

export function kinshipOf(entry: EpisodeEntry, twin: EpisodeEntry): EpisodeEntry['kinship'] {
  const title = compareTitles(entry.title, twin.title);
  if (title === 'same' && entry.link === twin.link) return 'drifts';
  const sharesGuid = (entry.key ?? entry.episode) === (twin.key ?? twin.episode);
  const sharesDate = entry.date !== undefined && timeOf(entry) === timeOf(twin);
  if (title === 'same' && sharesDate) return 'moves';
  return title === 'differs' && !sharesGuid && !sharesDate ? 'stranger' : undefined;
}

/** Whether two listings would be one episode, even if their audio were a notice and proved nothing. */
function isSameRelease(one: Facts, other: Facts): boolean {
  return one.title === other.title && Math.abs(timeOf(one) - timeOf(other)) < SAME_RELEASE_MS;
}

/** The episode whose audio this finished download is, if there is one. */
export function* twinOf(task: EpisodeTask, path: string, media: Media, sound: Sound): Job<EpisodeEntry | undefined> {
  const { episode, run, plan } = task;
  const key = soundKeyOf(sound);
  const index = indexOf(task);
  const mayBeNotice = media.size < (episode.length ?? 0) * NOTICE_SHARE;
  const ids = [
    ...(stepsOf(task, 'download')[0]?.compare ?? []),
    ...(index.get(`${key} ${episode.title}`) ?? []),
    ...(index.get(key) ?? []),
  ];
  for (const id of new Set(ids)) {
    const twin = run.journal.ledger.episodesOf(plan.id).get(id);
    const record = recordOf(twin);
    if (id === episode.id || !twin || !record || soundKeyOf(record) !== key) continue;
    if (mayBeNotice && !isSameRelease(episode, twin)) continue;
    if (record.firstPage === undefined || (yield* hasRecordedAudio(placeOf(task, path), record, media))) return twin;
  }
  return undefined;
}
