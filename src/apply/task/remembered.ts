import { type PodcastMark, parsePodcastMark } from '../../library/memory-marks.js';
import { readCoverMemory } from '../../store/memory.js';
import { attempt, type Job } from '../../world/job.js';
import type { Task } from './task.js';

/** What the ledger says of the cover that the library remembers for the task's podcast. */
export function coverMarkOf({ run, plan }: Task): PodcastMark['cover'] {
  return parsePodcastMark(run.journal.ledger.podcasts.get(plan.id)?.remembered)?.cover;
}

export function* rememberedCover(task: Task): Job<Uint8Array | undefined> {
  return (yield* attempt(readCoverMemory(task.run.config.library, task.plan.id, coverMarkOf(task)))).value;
}
