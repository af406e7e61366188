import { groupBy, oneToOne } from '../collections.js';
import type { Ledger, PodcastEntry } from '../library/ledger.js';
import { checksumOf, idOf } from '../text/hash.js';
import type { Podcast } from './config.js';

// Which entry of the config each history in the ledger belongs to, as far as the two tell with no feed.

export function hasEpisodes(ledger: Ledger, history: PodcastEntry | undefined): history is PodcastEntry {
  return history !== undefined && ledger.episodesOf(history.podcast).size > 0;
}

/** A hash of what decides a podcast's paths. Files move when it changes, and only then. */
export function layoutOf({ template }: Podcast, name: string): string {
  return idOf(template, name).slice(0, 8);
}

export function selectionHashOf({ selection, prune }: Podcast): string {
  return checksumOf(JSON.stringify([selection, prune], (_, value) => (value instanceof RegExp ? value.source : value)));
}

function recordedLayout(history: PodcastEntry, ledger: Ledger): string | undefined {
  if (history.layout) return history.layout;
  for (const { audio } of ledger.episodesOf(history.podcast).values()) if (audio?.layout) return audio.layout;
  return undefined;
}

/** Whether an entry puts files where this history has them. */
export function hasSameLayout(podcast: Podcast, history: PodcastEntry, ledger: Ledger): boolean {
  const name = podcast.name ?? history.firstName ?? history.name;
  const recorded = recordedLayout(history, ledger);
  return recorded === undefined ? name === history.name : recorded === layoutOf(podcast, name);
}

export interface Claims {
  /** The histories that are plainly one entry's. */
  sure: Map<Podcast, PodcastEntry>;
  /** For an entry that shares its address, the histories that could as well be its own. */
  contested: Map<Podcast, PodcastEntry[]>;
}

/** The histories that another config still has, by id. */
type Others = ReadonlyMap<string, unknown>;

type Sign = (podcast: Podcast, history: PodcastEntry) => boolean;

/** What shows that a history is an entry's, strongest first. Its place in the list shows nothing. */
function signsIn(ledger: Ledger, others: Others): Sign[] {
  const sameLayout: Sign = (podcast, history) => hasSameLayout(podcast, history, ledger);
  const sameSelection: Sign = (podcast, history) => history.selection === selectionHashOf(podcast);
  const ours =
    (sign: Sign): Sign =>
    (podcast, history) =>
      !others.has(history.podcast) && sign(podcast, history);
  return [
    ours((podcast, history) => sameLayout(podcast, history) && sameSelection(podcast, history)),
    ours(sameLayout),
    // Two configs that name the same files share them.
    sameLayout,
    ours((podcast, history) => podcast.name === history.name),
    ours(sameSelection),
    ours(() => true),
  ];
}

function claimAmong(podcasts: Podcast[], histories: PodcastEntry[], signs: Sign[], { sure }: Claims): PodcastEntry[] {
  const unclaimed = new Set(histories);
  for (const sign of signs) {
    const fitting = podcasts
      .filter((podcast) => !sure.has(podcast))
      .flatMap((podcast) =>
        [...unclaimed]
          .filter((history) => sign(podcast, history))
          .map((history): [Podcast, PodcastEntry] => [podcast, history]),
      );
    for (const [podcast, history] of oneToOne(fitting)) {
      sure.set(podcast, history);
      unclaimed.delete(history);
    }
  }
  return [...unclaimed];
}

export function claimHistories(podcasts: Podcast[], ledger: Ledger, others: Others = new Map()): Claims {
  const claims: Claims = { sure: new Map(), contested: new Map() };
  // A history whose own line was lost has no feed, but most have their first feed's id as theirs.
  const byFeed = groupBy(ledger.podcasts.values(), ({ feed, podcast }) => feed || podcast);
  const signs = signsIn(ledger, others);
  const isOurs = ({ podcast }: PodcastEntry) => !others.has(podcast);
  for (const [feedId, twins] of groupBy(podcasts, (podcast) => podcast.feedId)) {
    const all = byFeed.get(feedId) ?? [];
    const filled = all.filter((history) => hasEpisodes(ledger, history));
    const unclaimed = claimAmong(twins, filled, signs, claims).filter(isOurs);
    // A history with no episodes has nothing to lose, so any entry will do for it.
    const empty = claimAmong(
      twins,
      all.filter((history) => !filled.includes(history)),
      signs.slice(0, 2),
      claims,
    ).filter(isOurs);
    for (const podcast of twins.filter((twin) => !claims.sure.has(twin))) {
      const spare = unclaimed.length === 0 ? empty.shift() : undefined;
      if (spare) claims.sure.set(podcast, spare);
      else if (unclaimed.length > 0) claims.contested.set(podcast, unclaimed);
    }
  }
  return claims;
}

/** Each entry's history, with a guess where it is contested. Good for naming podcasts, never for changing files. */
export function historiesByAddress(podcasts: Podcast[], ledger: Ledger, others?: Others): Map<Podcast, PodcastEntry> {
  const { sure, contested } = claimHistories(podcasts, ledger, others);
  const taken = new Set<PodcastEntry>();
  for (const [podcast, rivals] of contested) {
    const free = rivals.filter((history) => !taken.has(history));
    const guess = free.find((history) => !history.left) ?? free[0];
    if (!guess) continue;
    sure.set(podcast, guess);
    taken.add(guess);
  }
  return sure;
}
