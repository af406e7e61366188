import type { Podcast } from '../config/config.js';
import type { Feed } from '../feed/feed.js';
import type { Ledger, PodcastEntry } from '../library/ledger.js';
import { timeOf } from '../library/ledger.js';
import { fold } from '../library/names.js';
import { idOf } from '../text/hash.js';
import { identify } from './identity.js';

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
  for (const mustShareName of [true, false]) {
    for (const podcast of podcasts.filter((each) => !histories.has(each))) {
      for (const entry of unclaimed) {
        if (entry.feed !== podcast.feedId) continue;
        if (mustShareName && (sizeOf(entry) === 0 || entry.name !== (podcast.name ?? entry.firstName))) continue;
        histories.set(podcast, entry);
        unclaimed.delete(entry);
        break;
      }
    }
  }
  return histories;
}

/** How many episodes show that a feed continues this history. A shared guid of "1" shows nothing by itself. */
function kinship(podcast: Podcast, feed: Feed, history: PodcastEntry, ledger: Ledger): number {
  const isSameGuid = history.guid !== undefined && history.guid === guidOf(feed);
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
  return shared.length + Number(isSameGuid);
}

/** The history that a feed at a new address continues, among those that no podcast in the config has. */
export function historyByContent(
  podcast: Podcast,
  feed: Feed,
  orphans: Iterable<PodcastEntry>,
  ledger: Ledger,
): PodcastEntry | undefined {
  const scored = Array.from(orphans, (history) => ({ history, score: kinship(podcast, feed, history, ledger) }));
  return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.history;
}
