import { dirname } from 'node:path';
import { Failed } from '../../failure/failure.js';
import { clip, oneLine } from '../../text/safe.js';
import { ask, type Job } from '../../world/job.js';
import { begin, type EpisodeTask, episodeEntryOf, placeOf, statIn } from '../task/task.js';

const MAX_OUTPUT_CHARS = 400;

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
  const { status, output } = yield* ask('run', { argv, folder: dirname(run.config.file), env });
  if (status === 0) return yield* run.journal.record({ ...entry, commandDue: undefined });
  const lastWords = clip(oneLine(output.trim().split('\n').slice(-3).join(' / ')), MAX_OUTPUT_CHARS);
  const ending = typeof status === 'number' ? `exited with status ${status}` : `was ended by ${status}`;
  throw new Failed({ kind: 'command', detail: lastWords ? `${ending}: ${lastWords}` : ending });
}
