import { bytesToFetch, type Plan } from '../plan/plan.js';
import { nearestFolder } from '../store/mount.js';
import { formatBytes } from '../text/quantity.js';
import { ask, attempt, type Job, warn } from '../world/job.js';

/** Only a warning, since the sizes are the feeds' word, and as much as fits is better than nothing. */
export function* warnIfTooBig(library: string, plan: Plan): Job<void> {
  if (plan.summary.bytes === 0) return;
  const { value } = yield* attempt(ask('volume', { path: yield* nearestFolder(library) }));
  // Tagging needs room for a second copy.
  const largest = plan.podcasts
    .flatMap(({ episodes }) => episodes)
    .reduce((most, episode) => Math.max(most, bytesToFetch(episode)), 0);
  if (!value || plan.summary.bytes + largest <= value.freeBytes) return;
  const sizes = `it downloads ${formatBytes(plan.summary.bytes)}, and the disk has ${formatBytes(value.freeBytes)} of free space`;
  yield* warn(`The plan may not fit: ${sizes}. Free some, or narrow the selection with \`latest\`.`);
}
