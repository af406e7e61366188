import type { Podcast } from '../config/config.js';
import type { Feed } from '../feed/feed.js';
import type { Ledger, PodcastEntry } from '../library/ledger.js';
import { timeOf } from '../library/ledger.js';
import { fold } from '../library/names.js';
import { idOf } from '../text/hash.js';
import type { Scene } from './draft.js';
import { identify } from './identity.js';
import { settingAgainst } from './selection.js';

/** A guid this long is no counter that another podcast would use too. */
const DISTINCTIVE_GUID_CHARS = 20;

export function guidOf(feed: Feed | undefined): string | undefined {
  return feed?.guid && idOf(feed.guid);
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

/** 0 unless the feed continues this history; a shared guid of "1" shows nothing by itself. More for a better fit. */
function kinship(podcast: Podcast, feed: Feed, history: PodcastEntry, { ledger, nowMs }: Scene): number {
  const isSameGuid = history.feed === podcast.feedId || (history.guid !== undefined && history.guid === guidOf(feed));
  const isSameName =
    fold(history.firstName ?? '') === fold(feed.title) || history.name === (podcast.name ?? feed.title);
  const shared = identify(feed, ledger.episodesOf(history.podcast), podcast.secrets).filter(
    ({ item, entry, facts }) => {
      if (!item || !entry) return false;
      const isAlike = entry.title === facts.title || (facts.date !== undefined && timeOf(entry) === timeOf(facts));
      const isSameLongGuid = entry.key === facts.key && (item.guid?.length ?? 0) >= DISTINCTIVE_GUID_CHARS;
      return isAlike && (isSameName || isSameLongGuid || entry.link === facts.link);
    },
  );
  if (shared.length === 0 && !isSameGuid) return 0;
  const held = shared.filter(({ entry }) => entry?.audio);
  const wanted = held.filter(({ facts }) => !settingAgainst(facts, podcast.selection, nowMs));
  return 1 + wanted.length / (held.length + 1);
}

/** The history that a feed at a new address continues, among those that no podcast in the config has. */
export function historyByContent(
  podcast: Podcast,
  feed: Feed,
  orphans: Iterable<PodcastEntry>,
  scene: Scene,
): PodcastEntry | undefined {
  const scored = Array.from(orphans, (history) => ({ history, score: kinship(podcast, feed, history, scene) }));
  return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.history;
}
