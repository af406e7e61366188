import { groupBy } from '../../collections.js';
import { hiderOf } from '../../config/hiding.js';
import type { Feed } from '../../feed/feed.js';
import { type Facts, type Ledger, type PodcastEntry, timeOf } from '../../library/ledger.js';
import { fold } from '../../library/names.js';
import { idOf } from '../../text/hash.js';
import { listedIn } from '../identity/listed.js';
import { matchItems } from '../identity/match.js';
import type { LibraryInput, Reading } from '../input.js';

// Whether a feed continues a history. One shared episode never shows that: podcasts rebroadcast each other's.

/** How many of the histories that share a witness with a feed are compared with it in full. */
const MAX_COMPARED = 4;
/** A witness that more histories share, such as the title "Trailer", says nothing. */
const MAX_SHARING = 8;

export function guidOf(feed: Feed | undefined): string | undefined {
  return feed?.guid && idOf(feed.guid);
}

const withoutSuffix = (name: string) => name.replace(/ \[[0-9a-f]{6}\]$/, '');

export function hasItsTitle({ podcast, feed }: Reading, history: PodcastEntry): boolean {
  const title = hiderOf(podcast, feed)(feed?.title ?? '');
  return fold(withoutSuffix(history.firstName ?? '')) === fold(title) || history.name === (podcast.name ?? title);
}

/** How many episodes the two share, and how many each has from the time that they have in common. */
function overlapOf(reading: Reading, history: PodcastEntry, { ledger, nowMs }: LibraryInput) {
  const entries = [...ledger.episodesOf(history.podcast).values()].filter(({ sameAs }) => !sameAs);
  const listed = listedIn(reading.feed, reading.podcast);
  // Guids such as "1" and titles such as "Episode 1" recur from podcast to podcast.
  const isSameTitle = hasItsTitle(reading, history);
  const shared = [...matchItems(listed, entries, nowMs).matched].filter(
    ([{ facts }, entry]) =>
      facts.link === entry.link || (facts.title === entry.title && (isSameTitle || timeOf(facts) === timeOf(entry))),
  );
  const oldestOf = (all: Facts[]) =>
    all.reduce((oldest, facts) => Math.min(oldest, timeOf(facts)), Number.MAX_SAFE_INTEGER);
  const newestOf = (all: Facts[]) =>
    all.reduce((newest, facts) => Math.max(newest, timeOf(facts)), Number.MIN_SAFE_INTEGER);
  const [oldestListed, from, to] = [oldestOf(listed.map(({ facts }) => facts)), oldestOf(entries), newestOf(entries)];
  return {
    shared: shared.length,
    known: entries.filter((entry) => timeOf(entry) >= oldestListed).length,
    listed: listed.filter(({ facts }) => timeOf(facts) >= from && timeOf(facts) <= to).length,
  };
}

/** 0 unless a feed at a new address continues this history, and more for more shared episodes. */
export function kinshipOf(reading: Reading, history: PodcastEntry, input: LibraryInput): number {
  const { shared, known, listed } = overlapOf(reading, history, input);
  const guid = guidOf(reading.feed);
  if (guid !== undefined && guid === history.guid && (shared > 0 || hasItsTitle(reading, history))) return 1 + shared;
  if (hasItsTitle(reading, history)) return shared > 0 && shared * 2 >= known ? shared : 0;
  return shared >= 2 && shared * 2 > known && shared * 2 > listed ? shared : 0;
}

/** Whether the feed behind a variable is still this history's. The variable's name does not show that. */
export function isStillItsFeed(reading: Reading, history: PodcastEntry, input: LibraryInput): boolean {
  const { feed } = reading;
  if (!feed || feed.items.length === 0) return true;
  // The entry's `name` stays when the variable changes, so only the feed's own title counts.
  const nameless = { ...reading, podcast: { ...reading.podcast, name: undefined } };
  if (!hasItsTitle(nameless, history)) return kinshipOf(nameless, history, input) > 0;
  const known = input.ledger.episodesOf(history.podcast);
  if (feed.items.some(({ guidHash = '', link }) => known.get(guidHash)?.link === link)) return true;
  const overlap = overlapOf(reading, history, input);
  return overlap.shared > 0 || overlap.known === 0;
}

const labelsOf = ({ title, link }: Facts) => [`t${title}`, `l${link}`];

/** The histories that no entry of the config has, indexed so that a feed is compared with only a few. */
export class Orphans {
  private index: Map<string, { history: PodcastEntry }[]> | undefined;

  constructor(
    readonly histories: Set<PodcastEntry>,
    private readonly ledger: Ledger,
  ) {}

  /** Those that have the most in common with a feed. */
  likeliestFor({ feed }: Reading): PodcastEntry[] {
    if (!feed || this.histories.size === 0) return [];
    this.index ??= groupBy(
      [...this.histories].flatMap((history) => {
        const labels = [...this.ledger.episodesOf(history.podcast).values()].flatMap(labelsOf);
        const own = [`g${history.guid}`, `n${fold(withoutSuffix(history.firstName ?? history.name))}`];
        return Array.from(new Set([...labels, ...own]), (label) => ({ label, history }));
      }),
      ({ label }) => label,
    );
    const own = [...(feed.guid ? [`g${guidOf(feed)}`] : []), `n${fold(feed.title)}`];
    const hits = new Map<PodcastEntry, number>();
    for (const label of [...own, ...feed.items.flatMap(labelsOf)]) {
      const sharing = this.index.get(label) ?? [];
      if (sharing.length > MAX_SHARING) continue;
      const weight = own.includes(label) ? feed.items.length : 1;
      for (const { history } of sharing) hits.set(history, (hits.get(history) ?? 0) + weight);
    }
    const ranked = [...hits].filter(([history]) => this.histories.has(history)).sort(([, a], [, b]) => b - a);
    return ranked.slice(0, MAX_COMPARED).map(([history]) => history);
  }
}
