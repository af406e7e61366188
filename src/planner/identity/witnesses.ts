import { groupBy } from '../../collections.js';
import { isZeroDate } from '../../config/selection.js';
import type { Item } from '../../feed/feed.js';
import { type EpisodeEntry, type Facts, timeOf } from '../../library/ledger.js';
import { compareTitles } from '../../library/titles.js';
import { namesItsFile } from './keys.js';
import { differingNames, queryOf, withoutNames } from './query.js';

/** No bulletin is released this often, so a date that moves by less has drifted. */
const LEAST_RELEASE_GAP_MS = 10 * 60_000;

/** An item of today's feed, with its facts as the ledger would record them. */
export interface Listed {
  key: string;
  item: Item;
  facts: Facts;
}

/** `near` is a title with an addition, or a URL with another query. `silent` means that one side does not say. */
export type Testimony = 'same' | 'near' | 'differs' | 'silent';

/** What each of the five witnesses says to an item and an entry being one episode. */
export interface Hearing {
  guid: Testimony;
  url: Testimony;
  title: Testimony;
  date: Testimony;
  size: Testimony;
  /** The size is the same, no other episode has it, and this feed's sizes do vary. */
  hasTellingSize: boolean;
  /** The item is dated as a new release would be: after the entry, and no earlier than any other. */
  looksNew: boolean;
}

export const keyOf = (entry: EpisodeEntry) => entry.key ?? entry.episode;

function compare<T>(ours: T | undefined, theirs: T | undefined): Testimony {
  if (ours === undefined || theirs === undefined) return 'silent';
  return ours === theirs ? 'same' : 'differs';
}

export function datedTime(facts: Facts): number | undefined {
  return isZeroDate(facts) ? undefined : timeOf(facts);
}

/** Compares the items of one feed with the entries of one history, knowing what is common in both. */
export class Witnesses {
  /** The query parameters that were seen to change for one episode. */
  private readonly varying = new Set<string>();
  private readonly itemsByLink: Map<string, Listed[]>;
  private readonly itemsByLength: Map<string, Listed[]>;
  private readonly entriesByLength: Map<string, EpisodeEntry[]>;
  private readonly entriesByTitle: Map<string, EpisodeEntry[]>;
  private readonly verdictsByEpisode: Map<string, EpisodeEntry[]>;
  private readonly titlesByLink = new Map<string | undefined, Set<string>>();
  private readonly queries = new Map<Item, string | undefined>();
  private itemsByAddress: Map<string, Listed[]> | undefined;
  private readonly newestMs: number;
  private readonly doSizesVary: boolean;

  constructor(
    readonly listed: Listed[],
    entries: EpisodeEntry[],
    nowMs: number,
  ) {
    const episodes = entries.filter(({ sameAs }) => !sameAs);
    this.itemsByLink = groupBy(listed, ({ item }) => item.link);
    this.itemsByLength = groupBy(listed, ({ facts }) => String(facts.length));
    this.entriesByLength = groupBy(episodes, ({ length }) => String(length));
    this.entriesByTitle = groupBy(episodes, ({ title }) => title);
    this.verdictsByEpisode = groupBy(
      entries.filter(({ sameAs }) => sameAs),
      ({ sameAs = '' }) => sameAs,
    );
    for (const { link, title } of episodes)
      this.titlesByLink.set(link, (this.titlesByLink.get(link) ?? new Set<string>()).add(title));
    const times = episodes.map(timeOf).filter((time) => time <= nowMs);
    this.newestMs = times.reduce((newest, time) => Math.max(newest, time), Number.MIN_SAFE_INTEGER);
    const lengths = new Set([...this.itemsByLength.keys(), ...this.entriesByLength.keys()]);
    lengths.delete(String(undefined));
    this.doSizesVary = lengths.size > 1;
  }

  /** Takes note of two listings of one episode. */
  learnFrom(one: Facts, other: Facts): void {
    if (one.link !== other.link || one.query === undefined) return;
    for (const name of differingNames(one.query, other.query)) this.varying.add(name);
  }

  queryOf(item: Item): string | undefined {
    if (!this.queries.has(item)) this.queries.set(item, queryOf(item));
    return this.queries.get(item);
  }

  hear(listed: Listed, entry: EpisodeEntry): Hearing {
    const { key, item, facts } = listed;
    const size = compare(facts.length, entry.length);
    const isOnlyOne = (index: Map<string, unknown[]>) => (index.get(String(facts.length))?.length ?? 0) <= 1;
    const time = datedTime(facts);
    const leastGapMs = size === 'differs' ? 0 : LEAST_RELEASE_GAP_MS;
    return {
      guid: key === item.guidHash ? compare(key, keyOf(entry)) : 'silent',
      url: this.compareUrls(item, entry),
      title: compareTitles(facts.title, entry.title),
      date: compare(time, datedTime(entry)),
      size,
      hasTellingSize:
        size === 'same' && this.doSizesVary && isOnlyOne(this.itemsByLength) && isOnlyOne(this.entriesByLength),
      looksNew: time !== undefined && time > timeOf(entry) + leastGapMs && time >= this.newestMs,
    };
  }

  /** How many listings have proved to be the episode that this one is, itself included. */
  verdictsLike({ sameAs = '' }: EpisodeEntry): number {
    return this.verdictsByEpisode.get(sameAs)?.length ?? 0;
  }

  /** Whether the library knows no two episodes with its title. */
  hasOwnTitle({ facts }: Listed): boolean {
    return (this.entriesByTitle.get(facts.title)?.length ?? 0) <= 1;
  }

  /** Whether its URL, query aside, is this episode's alone. */
  hasOwnLink({ item }: Listed): boolean {
    const sharing = this.itemsByLink.get(item.link) ?? [];
    const isShared =
      (this.titlesByLink.get(item.link)?.size ?? 0) > 1 || sharing.some((other) => other.item.title !== item.title);
    return !isShared && (namesItsFile(item) || this.itemsByLink.size > 1);
  }

  private compareUrls(item: Item, entry: EpisodeEntry): Testimony {
    const links = compare(item.link, entry.link);
    if (links !== 'same') return links;
    const query = this.queryOf(item);
    if (query === entry.query) return 'same';
    const isSameButSigned = withoutNames(query, this.varying) === withoutNames(entry.query, this.varying);
    return isSameButSigned && this.staysDistinct(item) ? 'same' : 'near';
  }

  /** A parameter may change for every episode and still be the one that tells them apart. */
  private staysDistinct(item: Item): boolean {
    const addressOf = (each: Item) => `${each.link} ${withoutNames(this.queryOf(each), this.varying)}`;
    this.itemsByAddress ??= groupBy(this.listed, (each) => addressOf(each.item));
    return this.itemsByAddress.get(addressOf(item))?.every((other) => other.item.title === item.title) ?? true;
  }
}
