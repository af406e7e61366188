import type { Ledger, PodcastEntry } from '../library/ledger.js';
import type { Podcast } from './config.js';

export function hasEpisodes(ledger: Ledger, history: PodcastEntry | undefined): history is PodcastEntry {
  return history !== undefined && ledger.episodesOf(history.podcast).size > 0;
}

/** The history of each podcast whose address the ledger knows. Names tell apart entries that share a feed. */
export function historiesByAddress(podcasts: Podcast[], ledger: Ledger): Map<Podcast, PodcastEntry> {
  const sizeOf = (entry: PodcastEntry) => ledger.episodesOf(entry.podcast).size;
  const unclaimed = new Set([...ledger.podcasts.values()].sort((a, b) => Math.sign(sizeOf(b)) - Math.sign(sizeOf(a))));
  const histories = new Map<Podcast, PodcastEntry>();
  const match = (isFit: (podcast: Podcast, entry: PodcastEntry, rivals: PodcastEntry[]) => boolean) => {
    for (const podcast of podcasts.filter((each) => !histories.has(each))) {
      const sameFeed = [...unclaimed].filter(({ feed }) => feed === podcast.feedId);
      const entry = sameFeed.find((each) => isFit(podcast, each, sameFeed.filter(sizeOf)));
      if (entry && unclaimed.delete(entry)) histories.set(podcast, entry);
    }
  };
  match((podcast, entry) => sizeOf(entry) > 0 && entry.name === (podcast.name ?? entry.firstName));
  // Where a renamed entry could have either of two histories, the planner decides by their episodes.
  match(
    (podcast, entry, rivals) =>
      sizeOf(entry) === 0 ||
      (rivals.length === 1 &&
        podcasts.filter((other) => other.feedId === podcast.feedId && !histories.has(other)).length === 1),
  );
  return histories;
}
