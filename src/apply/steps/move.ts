import { AUDIO, fileOf, withFile } from '../../library/ledger.js';
import { extensionOf } from '../../media/formats.js';
import type { StepOf } from '../../plan/plan.js';
import { respellFolders } from '../../store/folders.js';
import { idOf } from '../../text/hash.js';
import type { Job } from '../../world/job.js';
import { putInPlace } from '../task/install.js';
import { begin, entryOf, stale, statIn, type Task } from '../task/task.js';

type Move = StepOf<'move'>;

/** In plain sight, so that a crash hides no file. */
function parkingPath({ plan, episode }: Task, { file = AUDIO, to }: Move): string {
  return `Moving ${idOf(plan.id, episode?.id ?? '', file)}.${extensionOf(to)}`;
}

/** Steps aside for another move, which is how swaps, chains and changes of case get done. */
export function* park(task: Task, step: Move): Job<void> {
  const { file = AUDIO, from } = step;
  const entry = entryOf(task);
  const to = parkingPath(task, step);
  if (!entry || fileOf(entry, file)?.path !== from || !(yield* statIn(task, from))) return;
  // With no layout, the next plan places it whatever the config then says.
  yield* putInPlace(task, {
    from,
    to,
    entry: withFile(entry, file, { path: to, ...(file === AUDIO && { layout: '' }) }),
  });
}

export function* move(task: Task, step: Move, spelledFolders: Set<string>): Job<void> {
  const { file = AUDIO, to } = step;
  const entry = entryOf(task);
  const from = fileOf(entry, file)?.path;
  if (from === to) return;
  if (!entry || !from || (from !== step.from && from !== parkingPath(task, step)) || !(yield* statIn(task, from))) {
    throw stale(`${step.from} is gone, or is not ours`);
  }
  yield* begin(task, 'move');
  yield* respellFolders(task.run.config.library, to, spelledFolders);
  yield* putInPlace(task, {
    from,
    to,
    entry: withFile(entry, file, { path: to, ...(file === AUDIO && { layout: task.plan.layout ?? '' }) }),
  });
}
