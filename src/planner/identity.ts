import { groupBy, pairBy } from '../collections.js';
import type { Feed, Item } from '../feed/feed.js';
import { type EpisodeEntry, type Facts, factsOf, timeOf } from '../library/ledger.js';
import { idOf } from '../text/hash.js';
import { hideSecrets } from '../text/safe.js';
import type { Draft } from './draft.js';

// The first enclosure, not the preferred one, so that `prefer` has no say in identity.
const placeOf = (item: Item) => `${item.enclosures[0]?.url} ${timeOf(item)}`;

/** Each distinct item under its key: its guid, or else its URL and date, or if even those repeat, its title too. */
export function keyItems(items: Item[]): Map<string, Item> {
  const byGuid = new Map<string, Item>();
  for (const item of items) if (item.guidHash) byGuid.set(item.guidHash, item);
  if (byGuid.size === items.length) return byGuid;

  const distinct = Array.from(
    groupBy(items, (item) => `${item.guidHash} ${placeOf(item)} ${item.title}`).values(),
  ).flatMap(([first]) => first ?? []);
  const guids = groupBy(distinct, ({ guidHash = '' }) => guidHash);
  const ownGuid = ({ guidHash }: Item) => (guidHash && guids.get(guidHash)?.length === 1 ? guidHash : undefined);
  const places = groupBy(
    distinct.filter((item) => !ownGuid(item)),
    placeOf,
  );
  const keyOf = (item: Item) =>
    ownGuid(item) ??
    (places.get(placeOf(item))?.length === 1
      ? idOf('url', placeOf(item))
      : idOf('url', placeOf(item), item.title, item.guid ?? ''));
  return new Map(distinct.map((item) => [keyOf(item), item]));
}

function factsOfItem(item: Item, feedAuthor: string | undefined, secrets: readonly string[]): Facts {
  const facts = factsOf(item);
  const author = item.author ?? feedAuthor;
  facts.title = hideSecrets(item.title, secrets);
  facts.author = author && hideSecrets(author, secrets);
  return facts;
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
  const departed = new Map<string, EpisodeEntry>();
  for (const entry of known.values()) departed.set(entry.key ?? entry.episode, entry);
  const join = (draft: Draft, entry: EpisodeEntry) => {
    departed.delete(entry.key ?? entry.episode);
    draft.entry = entry;
    adoptId(draft, entry.episode);
  };
  const drafts: Draft[] = [];
  keyItems(feed?.items ?? []).forEach((item, key) => {
    const draft = { id: key, facts: factsOfItem(item, feed?.author, secrets), item };
    const entry = departed.get(key);
    if (entry) join(draft, entry);
    drafts.push(draft);
  });

  for (const { needsDate, of } of departed.size > 0 ? LIKENESSES : []) {
    const arrived = drafts.filter(({ entry, facts }) => !entry && (facts.date || !needsDate));
    if (arrived.length === 0) break;
    for (const [draft, entry] of pairBy(arrived, [...departed.values()], ({ facts }) => of(facts), of))
      join(draft, entry);
  }
  for (const draft of drafts) {
    // A guid can come back for a new episode after its first bearer was given another.
    while (!draft.entry && known.has(draft.id)) adoptId(draft, idOf(draft.id, 'again'));
  }
  return [
    ...drafts,
    ...Array.from(departed.values(), (entry) => ({ id: entry.episode, facts: factsOf(entry), entry })),
  ];
}
