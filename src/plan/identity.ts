import type { Feed, Item } from '../feed/feed.js';
import { type EpisodeEntry, type Facts, factsOf } from '../library/ledger.js';
import { timeOf } from '../library/playlist.js';
import { idOf } from '../text/hash.js';
import { hideSecrets } from '../text/safe.js';
import { withoutQuery } from '../text/url.js';
import { type Draft, groupBy, pairBy } from './draft.js';

// The first enclosure, not the preferred one, so that `prefer` has no say in identity.
const urlOf = (item: Item) => item.enclosures[0]?.url ?? '';
const sameness = (item: Item) => `${urlOf(item)} ${timeOf(item)} ${item.title}`;

/** Each distinct item under its key: its guid, or else its URL and date, or if even those repeat, its title too. */
export function keyItems(items: Item[]): Map<string, Item> {
  const keyed = new Map<string, Item>();
  const unnamed: Item[] = [];
  for (const [guid, group] of groupBy(items, (item) => item.guid ?? '')) {
    const distinct = group.length === 1 ? group : [...new Map(group.map((item) => [sameness(item), item])).values()];
    if (guid && distinct[0] && distinct.length === 1) keyed.set(idOf('guid', guid), distinct[0]);
    else for (const item of distinct) unnamed.push(item);
  }
  for (const [place, group] of groupBy(unnamed, (item) => `${urlOf(item)} ${timeOf(item)}`)) {
    for (const item of group)
      keyed.set(group.length === 1 ? idOf('url', place) : idOf('url', place, item.title, item.guid ?? ''), item);
  }
  const position = new Map(items.map((item, index) => [item, index]));
  return new Map([...keyed].sort(([, a], [, b]) => (position.get(a) ?? 0) - (position.get(b) ?? 0)));
}

function factsOfItem(item: Item, feed: Feed, secrets: readonly string[]): Facts {
  const author = item.author ?? feed.author;
  return factsOf({
    ...item,
    title: hideSecrets(item.title, secrets),
    author: author && hideSecrets(author, secrets),
    link: idOf(withoutQuery(urlOf(item))),
  });
}

export function adoptId(draft: Draft, id: string): void {
  const key = draft.facts.key ?? draft.id;
  draft.id = id;
  draft.facts.key = key === id ? undefined : key;
}

type Likeness = (facts: Facts) => string;

/** Strongest first. With no date, only a title and a URL together are enough. */
const LIKENESSES: { needsDate: boolean; of: Likeness }[] = [
  { needsDate: false, of: (facts) => `${timeOf(facts)} ${facts.link} ${facts.title}` },
  { needsDate: true, of: (facts) => `${timeOf(facts)} ${facts.title}` },
  { needsDate: true, of: (facts) => `${timeOf(facts)} ${facts.link}` },
];

/** The feed's episodes in its order, each joined to what is known of it, then those that only the ledger knows. */
export function identify(
  feed: Feed | undefined,
  known: ReadonlyMap<string, EpisodeEntry>,
  secrets: readonly string[],
): Draft[] {
  const departed = new Set(known.values());
  const byKey = new Map(Array.from(departed, (entry) => [entry.key ?? entry.episode, entry]));
  const join = (draft: Draft, entry: EpisodeEntry | undefined) => {
    if (!entry) return draft;
    departed.delete(entry);
    draft.entry = entry;
    adoptId(draft, entry.episode);
    return draft;
  };
  const drafts = feed
    ? Array.from(keyItems(feed.items), ([key, item]) =>
        join({ id: key, facts: factsOfItem(item, feed, secrets), item }, byKey.get(key)),
      )
    : [];

  for (const { needsDate, of } of departed.size > 0 ? LIKENESSES : []) {
    const arrived = drafts.filter(({ entry, facts }) => !entry && (facts.date || !needsDate));
    for (const [draft, entry] of pairBy(arrived, [...departed], ({ facts }) => of(facts), of)) join(draft, entry);
  }
  for (const draft of drafts) {
    // A guid can come back for a new episode after its first bearer was given another.
    while (!draft.entry && known.has(draft.id)) adoptId(draft, idOf(draft.id, 'again'));
  }
  return [...drafts, ...Array.from(departed, (entry) => ({ id: entry.episode, facts: factsOf(entry), entry }))];
}
