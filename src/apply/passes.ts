import { fold } from '../library/names.js';
import { type PodcastPlan, type Step, stepsOf } from '../plan/plan.js';
import type { Job } from '../world/job.js';
import { judgeRemovals, type Pruning } from './pruning.js';
import { adopt } from './steps/adopt.js';
import { move, park } from './steps/move.js';
import { removeFiles } from './steps/remove.js';
import { restore } from './steps/restore.js';
import { isEpisodeTask, type Task } from './task/task.js';

/** The phases of a plan. Each op waits for all of the phase before it, across podcasts. */
const PHASES = ['adopt', 'move', 'restore', 'content', 'remove', 'podcast'] as const;
type Phase = (typeof PHASES)[number];

function phaseOf({ op }: Step, task: Task): Phase {
  if (op === 'adopt' || op === 'move' || op === 'restore' || op === 'remove') return op;
  return task.episode ? 'content' : 'podcast';
}

/** One go through the tasks that have a step in some phase. */
export interface Pass {
  isDue(task: Task): boolean;
  /** Whether the task has nothing left to do after it. */
  isLast(task: Task): boolean;
  loadJob(): Promise<(task: Task) => Job<void>>;
  isSerial?: boolean;
  sendsRequests?: boolean;
}

function timingOf(phase: Phase): Pick<Pass, 'isDue' | 'isLast'> {
  return {
    isDue: (task) => task.steps.some((step) => phaseOf(step, task) === phase),
    isLast: (task) => task.steps.every((step) => PHASES.indexOf(phaseOf(step, task)) <= PHASES.indexOf(phase)),
  };
}

function pass(phase: Phase, job: (task: Task) => Job<void>): Pass {
  return { ...timingOf(phase), loadJob: async () => job };
}

/** The taggers are loaded only when there is something to tag or write. */
function contentPass(phase: 'content' | 'podcast'): Pass {
  const loadJob = async () => (await import('./content.js')).applyContentSteps;
  return { ...timingOf(phase), loadJob, sendsRequests: true };
}

function* adoptFiles(task: Task): Job<void> {
  if (isEpisodeTask(task)) for (const step of stepsOf(task, 'adopt')) yield* adopt(task, step);
}

function* restoreFiles(task: Task): Job<void> {
  if (isEpisodeTask(task)) for (const step of stepsOf(task, 'restore')) yield* restore(task, step);
}

/** One at a time, since a move removes the folder that it empties, and another may be about to use it. */
function movePasses(tasks: Task[]): Pass[] {
  const targets = new Set(tasks.flatMap((task) => stepsOf(task, 'move')).map(({ to }) => fold(to)));
  const spelledFolders = new Set<string>();
  function* parkBlockers(task: Task): Job<void> {
    for (const step of stepsOf(task, 'move')) if (targets.has(fold(step.from))) yield* park(task, step);
  }
  function* moveFiles(task: Task): Job<void> {
    for (const step of stepsOf(task, 'move')) yield* move(task, step, spelledFolders);
  }
  return [
    { ...pass('move', parkBlockers), isSerial: true, isLast: () => false },
    { ...pass('move', moveFiles), isSerial: true },
  ];
}

function removalPass(): Pass {
  const judged = new Map<PodcastPlan, Pruning>();
  function* removeIfAllowed(task: Task): Job<void> {
    const pruning = judged.get(task.plan) ?? (yield* judgeRemovals(task));
    judged.set(task.plan, pruning);
    if (isEpisodeTask(task)) yield* removeFiles(task, pruning);
  }
  return { ...pass('remove', removeIfAllowed), isSerial: true };
}

/** The passes that carry out a plan's tasks, in order. */
export function passesOver(tasks: Task[]): Pass[] {
  return [
    pass('adopt', adoptFiles),
    ...movePasses(tasks),
    pass('restore', restoreFiles),
    contentPass('content'),
    removalPass(),
    contentPass('podcast'),
  ];
}
