import type { Podcast } from '../../config/config.js';
import { hasSameLayout, selectionHashOf } from '../../config/histories.js';
import { leftOutOf } from '../../config/selection.js';
import { type Ledger, type PodcastEntry, timeOf } from '../../library/ledger.js';
import { listedIn } from '../identity/listed.js';
import type { LibraryInput, Reading } from '../input.js';

// When a history may pass to an entry that is not plainly its own.

/** Whether this entry's selection wants every file that the history holds, also beside its feed's newer items. */
export function wantsAllOf(
  { podcast, feed }: Pick<Reading, 'podcast'> & Partial<Reading>,
  history: PodcastEntry,
  { ledger, nowMs, disk }: LibraryInput,
): boolean {
  const held = [...ledger.episodesOf(history.podcast).values()].filter(({ audio }) => audio);
  const newestMs = held.reduce((newest, entry) => Math.max(newest, timeOf(entry)), Number.MIN_SAFE_INTEGER);
  const newer = listedIn(feed, podcast).filter(({ facts }) => timeOf(facts) > newestMs);
  const candidates = [
    ...held.map((entry) => ({ id: entry.episode, facts: entry, takesPlace: true })),
    ...newer.map(({ key, facts }) => ({ id: `item ${key}`, facts, takesPlace: true })),
  ];
  const leftOut = leftOutOf(candidates, { podcast, nowMs, matches: disk.matches });
  return !held.some(({ episode }) => leftOut.has(episode));
}

/** An older ledger does not say whether a podcast prunes, but shows it once it has. */
function isArchive(history: PodcastEntry, ledger: Ledger): boolean {
  const prunes = history.prunes ?? [...ledger.episodesOf(history.podcast).values()].some(({ pruned }) => pruned);
  return !prunes;
}

/** Whether taking this history over would start to prune an archive. */
export function threatens(reading: Reading, history: PodcastEntry, input: LibraryInput): boolean {
  const { podcast } = reading;
  if (!podcast.prune || !isArchive(history, input.ledger)) return false;
  // Another feed may be another podcast, whose next releases would push the archive out.
  return (history.prunes === false && podcast.feedId !== history.feed) || !wantsAllOf(reading, history, input);
}

/** Whether an entry is the very one that this history was last synced with, its other settings aside. */
export function isSameEntry(
  podcast: Podcast,
  history: PodcastEntry,
  isOnlyOne: boolean,
  { ledger, others }: LibraryInput,
): boolean {
  if (podcast.feedId !== history.feed) return false;
  if (hasSameLayout(podcast, history, ledger) || others.has(history.podcast)) return true;
  // Version 0.1 did not record the config, so an entry with another path may be a second config's.
  const isStillListed = history.config !== undefined && !history.left;
  return isOnlyOne && isStillListed && (podcast.name ?? history.firstName) === history.name;
}

export function refusalOfHandover({ name }: PodcastEntry): string {
  return `This entry would take over "${name}" and prune it, under another name, path or address. If it is that podcast, sync once with \`prune\` off. If it is a second copy, put the old entry back beside it, with \`paused: true\` if you like.`;
}

export const REFUSAL_OF_CONTEST =
  'Several entries or histories have this feed, and it is unclear whose files are whose. Put the entries back as they were, sync, and then change one at a time.';

/** Tells apart entries that share an address, by which histories their selections fit. The rest stay contested. */
export function settleContest(
  contested: Map<Podcast, PodcastEntry[]>,
  input: LibraryInput,
): Map<Podcast, PodcastEntry> {
  const fitting = new Map(
    Array.from(contested, ([podcast, rivals]) => [
      podcast,
      rivals.filter((history) => wantsAllOf({ podcast }, history, input)),
    ]),
  );
  const settled = new Map<Podcast, PodcastEntry>();
  const taken = new Set<PodcastEntry>();
  const take = (podcast: Podcast, history: PodcastEntry) => {
    settled.set(podcast, history);
    taken.add(history);
    fitting.delete(podcast);
  };
  const optionsOf = (podcast: Podcast) => fitting.get(podcast)?.filter((history) => !taken.has(history)) ?? [];
  while (fitting.size > 0) {
    // Each wants all that it takes, so no choice here can prune. The choosiest go first.
    const [podcast] = [...fitting.keys()]
      .filter((each) => optionsOf(each).length > 0)
      .sort((a, b) => optionsOf(a).length - optionsOf(b).length);
    if (!podcast) break;
    const rank = (history: PodcastEntry) =>
      4 * Number(hasSameLayout(podcast, history, input.ledger)) +
      2 * Number(history.selection === selectionHashOf(podcast)) +
      Number(history.podcast === podcast.source);
    const [best] = optionsOf(podcast).sort((a, b) => rank(b) - rank(a));
    if (best) take(podcast, best);
  }
  for (const podcast of [...fitting.keys()]) {
    const free = contested.get(podcast)?.filter((history) => !taken.has(history)) ?? [];
    const rivals = [...fitting.keys()].filter(({ feedId }) => feedId === podcast.feedId);
    if (free[0] && free.length === 1 && rivals.length === 1) take(podcast, free[0]);
  }
  return settled;
}
