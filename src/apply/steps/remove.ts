import { AUDIO, fileOf, timeOf, withFile } from '../../library/ledger.js';
import { type EpisodePlan, type PodcastPlan, stepsOf } from '../../plan/plan.js';
import { checkInside } from '../../store/folders.js';
import type { Job } from '../../world/job.js';
import { begin, type EpisodeTask, episodeEntryOf, stale, statIn, type Task } from '../task/task.js';
import { demandUnaltered } from '../task/unaltered.js';

/** The episodes that must stay for now: one of the newest for each replacement that did not arrive. */
export function* heldBack(task: Task, plan: PodcastPlan): Job<Set<EpisodePlan>> {
  const known = task.run.journal.ledger.episodesOf(plan.id);
  let absent = 0;
  for (const id of plan.replacements ?? []) if (!(yield* statIn(task, known.get(id)?.audio?.path))) absent++;
  const going = plan.episodes.filter((episode) => stepsOf(episode, 'remove').some(({ file }) => !file));
  return new Set(going.sort((a, b) => timeOf(b) - timeOf(a)).slice(0, absent));
}

export function* removeFiles(task: EpisodeTask): Job<void> {
  const { journal, config } = task.run;
  const due: { file: string; path: string }[] = [];
  // All are checked before any goes, so that an episode that stays keeps its sidecars.
  for (const { file = AUDIO, path } of stepsOf(task, 'remove')) {
    const record = fileOf(episodeEntryOf(task), file);
    const info = yield* statIn(task, path);
    if (!info) continue;
    if (!task.client.podcast.prune) throw stale('`prune` is off for this podcast');
    if (record?.path !== path) throw stale(`${path} is not ours, so it is left alone`);
    yield* checkInside(config.library, path);
    yield* demandUnaltered(task, file, record, info);
    due.push({ file, path });
  }
  for (const { file, path } of due) {
    yield* begin(task, 'remove');
    const entry = {
      ...episodeEntryOf(task),
      ...(file === AUDIO && { pruned: true as const, commandDue: undefined, misses: undefined }),
    };
    yield* journal.change({ from: path, entry: withFile(entry, file, undefined) });
  }
}
