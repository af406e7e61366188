import { explain, sentenceOf } from '../failure/explain.js';
import type { Item } from '../feed/feed.js';
import type { Ledger } from '../library/ledger.js';
import type { EpisodeMemory } from '../library/memory.js';
import { type PodcastPlan, stepsOf } from '../plan/plan.js';
import { withContents } from '../planner/content.js';
import { Contents } from '../planner/contents.js';
import { readEpisodeMemory, readPodcastMemory } from '../store/memory.js';
import { memoryFromFiles } from '../store/memory-from-files.js';
import { attempt, type Job } from '../world/job.js';
import type { FeedReading } from './feeds.js';

/**
 * Reads a podcast's feed in full, and its memory. A memory that cannot be read is an empty one.
 * `unlisted` gives the files to read instead, by episode id. By default, those of all episodes with no memory.
 */
export function* loadContents(
  library: string,
  ledger: Ledger,
  podcastId: string,
  reading: FeedReading,
  unlisted?: ReadonlyMap<string, string | undefined>,
): Job<Contents> {
  const parsed = yield* reading.whole();
  const podcast = (yield* attempt(readPodcastMemory(library, podcastId))).value ?? {};
  const episodes = (yield* attempt(readEpisodeMemory(library, podcastId))).value ?? new Map();
  const entries = ledger.episodesOf(podcastId);
  const fromFiles = new Map<string, EpisodeMemory>();
  for (const id of (unlisted ?? entries).keys()) {
    if (episodes.has(id)) continue;
    const entry = entries.get(id);
    const paths = { audio: unlisted?.get(id) ?? entry?.audio?.path, notes: entry?.sidecars?.notes?.path };
    fromFiles.set(id, yield* memoryFromFiles(library, reading.podcast, paths));
  }
  return new Contents(reading.podcast, parsed, { podcast, episodes, fromFiles });
}

/** Gives a plan's steps their URLs and text: from the feed, or for what that no longer lists, from the memory. */
export function* fillPlan(
  library: string,
  ledger: Ledger,
  plan: PodcastPlan,
  reading: FeedReading,
  items: ReadonlyMap<string, Item>,
): Job<PodcastPlan> {
  const unlisted = new Map(
    plan.episodes
      .filter(({ id }) => !items.has(id))
      .map((episode) => [episode.id, stepsOf(episode, 'adopt').find(({ outside }) => !outside)?.from]),
  );
  const { value, failure } = yield* attempt(loadContents(library, ledger, plan.id, reading, unlisted));
  if (failure) return { ...plan, error: sentenceOf(explain(failure, reading.podcast)), episodes: [], steps: undefined };
  if (value.feed) return withContents(plan, value, items);
  const error = reading.error ?? plan.error;
  // A plan with downloads was made from the feed, and its removals count on them.
  if (plan.episodes.some((episode) => stepsOf(episode, 'download').length > 0))
    return { ...plan, error, episodes: [], steps: undefined };
  return withContents({ ...plan, error }, value, items);
}
