import { bytesToFetch, type EpisodePlan, type Plan, stepsOf } from '../plan/plan.js';
import { nearestFolder } from '../store/mount.js';
import { formatBytes } from '../text/quantity.js';
import { ask, attempt, type Job, warn } from '../world/job.js';

/** What an episode adds to the library: its download, or the copy of a file that is adopted from outside. */
function bytesAdded(episode: EpisodePlan): number {
  const isCopied = stepsOf(episode, 'adopt').some(({ outside }) => outside);
  return isCopied ? (episode.bytes ?? 0) : bytesToFetch(episode);
}

/** Only a warning, since the sizes are the feeds' word, and as much as fits is better than nothing. */
export function* warnIfTooBig(library: string, plan: Plan): Job<void> {
  const sizes = plan.podcasts.flatMap(({ episodes }) => episodes.map(bytesAdded));
  const total = sizes.reduce((bytes, size) => bytes + size, 0);
  if (total === 0) return;
  const { value } = yield* attempt(ask('volume', { path: yield* nearestFolder(library) }));
  // Tagging needs room for a second copy.
  const largest = sizes.reduce((most, size) => Math.max(most, size));
  if (!value || total + largest <= value.freeBytes) return;
  const why = `it adds ${formatBytes(total)}, and the disk has ${formatBytes(value.freeBytes)} of free space`;
  yield* warn(`The plan may not fit: ${why}. Free some, or narrow the selection with \`latest\`.`);
}
