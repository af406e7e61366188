import { groupBy } from '../collections.js';
import type { Podcast } from '../config/config.js';
import { layoutOf } from '../config/histories.js';
import type { PodcastPlan } from './plan.js';

/** Whether the config still puts this podcast's files where it did when the plan was made. */
export function hasPlannedLayout(podcast: Podcast, { layout, title, firstName }: PodcastPlan): boolean {
  return layout === undefined || layout === layoutOf(podcast, podcast.name ?? firstName ?? title);
}

/** Finds a plan's entry in the config. Entries that share a feed are told apart by their layout, not their order. */
export function entryFinder(podcasts: Podcast[]): (plan: PodcastPlan) => Podcast | undefined {
  const bySource = new Map(podcasts.map((podcast) => [podcast.source, podcast]));
  const byFeed = groupBy(podcasts, ({ feedId }) => feedId);
  return (plan) => {
    const podcast = bySource.get(plan.source ?? plan.id);
    if (!podcast || hasPlannedLayout(podcast, plan)) return podcast;
    return byFeed.get(podcast.feedId)?.find((twin) => hasPlannedLayout(twin, plan)) ?? podcast;
  };
}
