import { explain, sentenceOf } from '../failure/explain.js';
import type { Item } from '../feed/feed.js';
import type { Ledger } from '../library/ledger.js';
import type { EpisodeMemory } from '../library/memory.js';
import { type PodcastPlan, stepsOf } from '../plan/plan.js';
import { type Purpose, withContent } from '../planner/content.js';
import { Contents } from '../planner/contents.js';
import { readEpisodeMemory, readPodcastMemory } from '../store/memory.js';
import { memoryFromFiles } from '../store/memory-from-files.js';
import { attempt, type Job } from '../world/job.js';
import type { FeedReading } from './feeds.js';
import { firstDownloads } from './first-downloads.js';

interface Scope {
  /** The episodes whose files stand in for a memory, each with its path if the ledger has none. By default, all. */
  unlisted?: ReadonlyMap<string, string | undefined>;
  /** The episodes whose memory does not count. */
  voided?: string[];
}

/** Reads a podcast's feed in full, and its memory. A memory that cannot be read is an empty one. */
export function* loadContents(
  library: string,
  ledger: Ledger,
  podcastId: string,
  reading: FeedReading,
  { unlisted, voided = [] }: Scope = {},
): Job<Contents> {
  const parsed = yield* reading.whole();
  const podcast = (yield* attempt(readPodcastMemory(library, podcastId))).value ?? {};
  const episodes = new Map((yield* attempt(readEpisodeMemory(library, podcastId))).value);
  for (const id of voided) episodes.delete(id);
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
  purpose: Purpose,
): Job<PodcastPlan> {
  const unlisted = new Map(
    plan.episodes
      .filter(({ id }) => !items.has(id))
      .map((episode) => [episode.id, stepsOf(episode, 'adopt').find(({ outside }) => !outside)?.from]),
  );
  const scope = { unlisted, voided: firstDownloads(plan, ledger) };
  const { value, failure } = yield* attempt(loadContents(library, ledger, plan.id, reading, scope));
  if (failure) return { ...plan, error: sentenceOf(explain(failure, reading.podcast)), episodes: [], steps: undefined };
  if (value.feed) return withContent(plan, value, items, purpose);
  const error = reading.error ?? plan.error;
  // A plan with downloads was made from the feed, and its removals count on them.
  if (plan.episodes.some((episode) => stepsOf(episode, 'download').length > 0))
    return { ...plan, error, episodes: [], steps: undefined };
  return withContent({ ...plan, error }, value, items, purpose);
}
