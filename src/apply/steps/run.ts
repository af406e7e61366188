import { dirname } from 'node:path';
import { Failed } from '../../failure/failure.js';
import { looksUntouched } from '../../library/condition.js';
import type { AudioRecord, EpisodeEntry } from '../../library/ledger.js';
import { checksumsOf } from '../../store/files.js';
import { clip, oneLine } from '../../text/safe.js';
import { ask, inTurn, type Job } from '../../world/job.js';
import { begin, type EpisodeTask, episodeEntryOf, placeOf, statIn } from '../task/task.js';

const MAX_OUTPUT_CHARS = 400;

/** The entry with what the command made of the file, which is then never fetched again for that. */
function* afterCommand(task: EpisodeTask, entry: EpisodeEntry, record: AudioRecord): Job<EpisodeEntry> {
  const info = yield* statIn(task, record.path);
  if (!info) return { ...entry, audio: undefined, declined: true };
  if (info.kind !== 'file' || looksUntouched(record, info)) return entry;
  const { size, checksum } = yield* checksumsOf(placeOf(task, record.path), info.size);
  const isSame = size === record.size && checksum === record.checksum;
  const audio = isSame
    ? { ...record, modifiedMs: info.modifiedMs }
    : { ...record, edited: true as const, processed: { size, checksum } };
  return { ...entry, audio };
}

/** Runs `afterDownload` if the ledger says that it is due. The plan only says when; the command is the config's. */
export function* runCommand(task: EpisodeTask): Job<void> {
  const { run, plan, client } = task;
  const entry = episodeEntryOf(task);
  const argv = client.podcast.afterDownload;
  if (!argv || !entry.commandDue || !entry.audio || !(yield* statIn(task, entry.audio.path))) return;
  yield* begin(task, 'run');
  const fields = {
    PODCAST: plan.title,
    PODCAST_ID: plan.id,
    TITLE: entry.title,
    EPISODE_ID: entry.episode,
    DATE: entry.date,
    SEASON: entry.season,
    EPISODE: entry.number,
    AUTHOR: entry.author,
  };
  const env = {
    SEANCE_PATH: placeOf(task, entry.audio.path),
    SEANCE_LIBRARY: run.config.library,
    ...Object.fromEntries(
      Object.entries(fields).map(([name, value]) => [`SEANCE_${name}`, oneLine(String(value ?? ''))]),
    ),
  };
  // Jobs that stood by for a host may all be here at once.
  const turn = { key: 'command', limit: run.config.concurrency };
  const { status, output } = yield* inTurn(turn, () => ask('run', { argv, folder: dirname(run.config.file), env }));
  const after = yield* afterCommand(task, entry, entry.audio);
  if (status === 0) return yield* run.journal.record({ ...after, commandDue: undefined });
  // A command that failed and left no file has lost the episode, not taken it away.
  if (after !== entry && after.audio) yield* run.journal.record(after);
  const lastWords = clip(oneLine(output.trim().split('\n').slice(-3).join(' / ')), MAX_OUTPUT_CHARS);
  const ending = typeof status === 'number' ? `exited with status ${status}` : `was ended by ${status}`;
  throw new Failed({ kind: 'command', detail: lastWords ? `${ending}: ${lastWords}` : ending });
}
