import { groupBy } from '../../collections.js';
import { type EpisodeEntry, type Facts, timeOf } from '../../library/ledger.js';
import { compareTitles, UNTITLED } from '../../library/titles.js';
import { certaintyOf } from './sure.js';
import { relink } from './whole-feed.js';
import { datedTime, keyOf, type Listed, Witnesses } from './witnesses.js';

/** Of the entries that share one witness with an item, only this many of the latest are looked at. */
const MAX_CANDIDATES = 8;
/** How many known episodes are looked at for query parameters that change. */
const QUERY_SAMPLE = 20;

export interface Matching {
  /** The entry that each item surely is. It may be one that records another listing of an episode. */
  matched: Map<Listed, EpisodeEntry>;
  /** Items that only repeat another item. */
  repeats: Set<Listed>;
  /** For an item that is no entry for sure, the ids of those that it might be. */
  suspects: Map<Listed, string[]>;
}

function isUnchanged({ facts }: Listed, entry: EpisodeEntry): boolean {
  const isSameSize = facts.date !== undefined || facts.length === entry.length;
  return facts.title === entry.title && facts.date === entry.date && facts.link === entry.link && isSameSize;
}

function labelsOf(facts: Facts, key: string): string[] {
  const time = datedTime(facts);
  const alone = [`k${key}`, `l${facts.link}`, ...(facts.title === UNTITLED ? [] : [`t${facts.title}`])];
  return time === undefined ? alone : [...alone, `d${time}`, `${time} ${facts.title}`, `${time}\n${facts.link}`];
}

/** Finds the entries that share any witness with an item, in a time that does not grow with the history. */
function indexOf(entries: EpisodeEntry[]): (listed: Listed) => EpisodeEntry[] {
  const labelled = entries.flatMap((entry) => labelsOf(entry, keyOf(entry)).map((label) => ({ label, entry })));
  const index = groupBy(labelled, ({ label }) => label);
  return ({ facts, key }) => {
    const found = labelsOf(facts, key).flatMap((label) => index.get(label)?.slice(-MAX_CANDIDATES) ?? []);
    return [...new Set(found.map(({ entry }) => entry))];
  };
}

class Matcher {
  readonly matching: Matching = { matched: new Map(), repeats: new Set(), suspects: new Map() };
  private readonly claimedBy = new Map<EpisodeEntry, Listed>();

  constructor(
    private readonly listed: Listed[],
    private readonly entries: EpisodeEntry[],
  ) {}

  get unmatched(): Listed[] {
    const { matched, repeats } = this.matching;
    return this.listed.filter((each) => !matched.has(each) && !repeats.has(each));
  }

  /** All that an idle run needs. */
  matchUnchanged(): void {
    const byKey = new Map<string, EpisodeEntry>();
    for (const entry of this.entries) byKey.set(keyOf(entry), entry);
    for (const listed of this.listed) {
      const entry = byKey.get(listed.key);
      if (entry && isUnchanged(listed, entry)) this.join(listed, entry);
    }
  }

  matchChanged(nowMs: number): void {
    const witnesses = new Witnesses(this.listed, this.entries, nowMs);
    this.learnQueries(witnesses);
    const candidatesOf = indexOf(this.entries);
    const candidates = new Map(this.unmatched.map((listed) => [listed, candidatesOf(listed)]));
    this.matchSure(candidates, witnesses);
    this.dropRepeats(candidates, witnesses);

    const episodes = this.entries.filter(({ sameAs }) => !sameAs);
    const accounted = this.accountedIds();
    const unclaimed = episodes.filter(({ episode }) => !accounted.has(episode));
    const listedBefore = episodes.filter(({ dropped }) => !dropped).length;
    const changed = [...this.matching.matched].filter(([listed]) => candidates.has(listed));
    const links =
      unclaimed.length > 0 ? relink({ unmatched: this.unmatched, unclaimed, changed, listedBefore }, witnesses) : [];
    for (const [listed, entry] of links) this.join(listed, entry);
    this.nameSuspects(candidates);
  }

  private join(listed: Listed, entry: EpisodeEntry): void {
    this.matching.matched.set(listed, entry);
    this.claimedBy.set(entry, listed);
  }

  private accountedIds(): Set<string> {
    return new Set(Array.from(this.claimedBy.keys(), (entry) => entry.sameAs ?? entry.episode));
  }

  private learnQueries(witnesses: Witnesses): void {
    for (const [{ item }, entry] of [...this.matching.matched].slice(0, QUERY_SAMPLE))
      witnesses.learnFrom(entry, { ...entry, query: witnesses.queryOf(item) });
  }

  /** The surest pairs go first. Among equals, an order is taken only where it cannot change a title. */
  private matchSure(candidates: Map<Listed, EpisodeEntry[]>, witnesses: Witnesses): void {
    const pairs = [...candidates].flatMap(([listed, entries]) =>
      entries.map((entry) => ({ listed, entry, certainty: certaintyOf(listed, entry, witnesses) })),
    );
    const sure = pairs.filter(({ certainty }) => certainty > 0).sort((a, b) => b.certainty - a.certainty);
    const isOpen = ({ listed, entry }: (typeof pairs)[number]) =>
      !this.matching.matched.has(listed) && !this.claimedBy.has(entry);
    for (const equals of groupBy(sure, ({ certainty }) => String(certainty)).values()) {
      const open = equals.filter(isOpen);
      const byEntry = groupBy(open, ({ entry }) => entry.episode);
      const byItem = groupBy(open, ({ listed }) => listed.key);
      for (const pair of open) {
        const { listed, entry } = pair;
        const isPlain =
          byEntry.get(entry.episode)?.every((rival) => rival.listed.facts.title === listed.facts.title) &&
          byItem.get(listed.key)?.every((rival) => rival.entry.title === entry.title);
        if (isPlain && isOpen(pair)) this.join(listed, entry);
      }
    }
  }

  /** One URL serves one file at a time, so an item with another's URL, title and date is that one again. */
  private dropRepeats(candidates: Map<Listed, EpisodeEntry[]>, witnesses: Witnesses): void {
    for (const listed of this.unmatched) {
      const isRepeat = candidates.get(listed)?.some((entry) => {
        const first = this.claimedBy.get(entry);
        if (!first || timeOf(first.facts) !== timeOf(listed.facts) || first.facts.title !== listed.facts.title)
          return false;
        const today = { ...entry, ...first.facts, query: witnesses.queryOf(first.item) };
        return witnesses.hear(listed, today).url === 'same';
      });
      if (isRepeat) this.matching.repeats.add(listed);
    }
  }

  private nameSuspects(candidates: Map<Listed, EpisodeEntry[]>): void {
    const accounted = this.accountedIds();
    for (const listed of this.unmatched) {
      // An episode that is still listed under another title is another episode, even with the same audio.
      const suspects = (candidates.get(listed) ?? [])
        .filter(
          (entry) =>
            !accounted.has(entry.sameAs ?? entry.episode) ||
            compareTitles(entry.title, listed.facts.title) !== 'differs',
        )
        .map((entry) => entry.sameAs ?? entry.episode);
      if (suspects.length > 0) this.matching.suspects.set(listed, [...new Set(suspects)]);
    }
  }
}

/** Finds which entry each item is: those that did not change, those that are sure, then those that changed alike. */
export function matchItems(listed: Listed[], entries: EpisodeEntry[], nowMs: number): Matching {
  const matcher = new Matcher(listed, entries);
  matcher.matchUnchanged();
  if (entries.length > 0 && matcher.matching.matched.size < listed.length) matcher.matchChanged(nowMs);
  return matcher.matching;
}
