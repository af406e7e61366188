import { extended } from '../../collections.js';
import { type Candidate, leftOutOf } from '../../config/selection.js';
import { isFullyDownloaded, type Located, type Selected } from '../episode.js';
import type { PodcastInput } from '../input.js';

/** A deleted episode keeps its place, or deleting what you have heard would fetch ever older ones. */
export function candidateOf(episode: Located): Candidate {
  const { id, facts, item, file, staysGone, isInTrash } = episode;
  return { id, facts, takesPlace: Boolean(item || file || staysGone || isInTrash) || isFullyDownloaded(episode) };
}

/** Says which episodes are wanted, over the feed and the library together. */
export function select(episodes: Located[], input: PodcastInput): Selected[] {
  const leftOut = leftOutOf(episodes.map(candidateOf), input);
  return episodes.map((episode) => extended(episode, { leftOut: leftOut.get(episode.id) }));
}
