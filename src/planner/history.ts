import type { Podcast } from '../config/config.js';
import type { Feed } from '../feed/feed.js';
import type { PodcastEntry } from '../library/ledger.js';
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
