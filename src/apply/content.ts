import { stepsOf } from '../plan/plan.js';
import type { Job } from '../world/job.js';
import { bringAudio } from './audio.js';
import { runCommand } from './command.js';
import { isEpisodeTask, type Task } from './task.js';
import { write } from './write.js';

/** An episode's straight line of stages. The command comes last, so that it finds the sidecars too. */
export function* bringContent(task: Task): Job<void> {
  if (isEpisodeTask(task)) yield* bringAudio(task);
  for (const step of stepsOf(task, 'write')) yield* write(task, step);
  if (isEpisodeTask(task) && stepsOf(task, 'run').length > 0) yield* runCommand(task);
}
