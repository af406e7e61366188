import { stepsOf } from '../plan/plan.js';
import type { Job } from '../world/job.js';
import { applyAudioSteps } from './audio.js';
import { runCommand } from './steps/run.js';
import { write } from './steps/write.js';
import { isEpisodeTask, type Task } from './task/task.js';

/** An episode's straight line of stages. The command comes last, so that it finds the sidecars too. */
export function* applyContentSteps(task: Task): Job<void> {
  if (isEpisodeTask(task) && !(yield* applyAudioSteps(task))) return;
  for (const step of stepsOf(task, 'write')) yield* write(task, step);
  if (isEpisodeTask(task) && stepsOf(task, 'run').length > 0) yield* runCommand(task);
}
