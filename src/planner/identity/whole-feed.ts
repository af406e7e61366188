import { groupBy, pairBy } from '../../collections.js';
import { type EpisodeEntry, type Facts, timeOf } from '../../library/ledger.js';
import { SEVERAL_ITEMS } from './sure.js';
import { datedTime, type Hearing, keyOf, type Listed, type Witnesses } from './witnesses.js';

// When many items change alike, the feed changed and the episodes did not. Hosts that insert ads send other bytes
// each time, so asking the audio would double such a library.

/** A change of time zone moves a date by no more. */
const MAX_ZONE_SHIFT_MS = 26 * 3_600_000;
/** Even a set of bulletins has fewer slots. */
const MANY_ITEMS = 10;

interface Pair {
  listed: Listed;
  entry: EpisodeEntry;
  hearing: Hearing;
  shiftMs: number;
}

type Witness = (facts: Facts, key: string) => string | number | undefined;

const guid: Witness = (_, key) => key;
const link: Witness = (facts) => facts.link;
const title: Witness = (facts) => facts.title;
const date: Witness = datedTime;

/** What may have stayed the same, strongest first. A guid is often the URL, so those two are no pair. */
const ANCHORS: Witness[][] = [
  [title, date],
  [link, title],
  [guid, title],
  [link, date],
  [guid, date],
  [title],
  [link],
  [guid],
  [date],
];

function pairOf(listed: Listed, entry: EpisodeEntry, witnesses: Witnesses): Pair {
  const hearing = witnesses.hear(listed, entry);
  return { listed, entry, hearing, shiftMs: hearing.date === 'differs' ? timeOf(listed.facts) - timeOf(entry) : 0 };
}

function pairsBy(anchor: Witness[], items: Listed[], entries: EpisodeEntry[], witnesses: Witnesses): Pair[] {
  const isStated = (facts: Facts) => !anchor.includes(date) || datedTime(facts) !== undefined;
  const textOf = (facts: Facts, key: string) => anchor.map((witness) => witness(facts, key)).join('\n');
  return pairBy(
    items.filter(({ facts }) => isStated(facts)),
    entries.filter(isStated),
    ({ facts, key }) => textOf(facts, key),
    (entry) => textOf(entry, keyOf(entry)),
  ).map(([listed, entry]) => pairOf(listed, entry, witnesses));
}

function isPlausible(
  { listed, hearing, shiftMs }: Pair,
  anchor: Witness[],
  hasOwnDate: boolean,
  witnesses: Witnesses,
): boolean {
  if (hearing.hasTellingSize) return true;
  if (anchor.includes(title))
    return hearing.title === 'same' && (anchor.length > 1 || Math.abs(shiftMs) <= MAX_ZONE_SHIFT_MS);
  if (anchor.length === 1) return hearing.title === 'near' && Math.abs(shiftMs) <= MAX_ZONE_SHIFT_MS;
  return hasOwnDate && (!anchor.includes(link) || witnesses.hasOwnLink(listed));
}

/** Slots that are all filled anew, such as one for each day of the week, also change alike. */
function mayBeNewReleases(pairs: Pair[], { listed }: Witnesses): boolean {
  const hearings = pairs.map(({ hearing }) => hearing);
  if (hearings.every(({ hasTellingSize }) => hasTellingSize)) return false;
  const isRenamed = hearings.some((hearing) => hearing.guid === 'differs' || hearing.url === 'differs');
  const isResized = hearings.some(({ size }) => size === 'differs');
  if (hearings.every((hearing) => hearing.date === 'silent')) return isRenamed && isResized;
  if (!hearings.every(({ looksNew }) => looksNew)) return false;
  if (pairs.length === 1) return listed.length < MANY_ITEMS;
  return isRenamed || isResized || (listed.length < SEVERAL_ITEMS && hearings.some(({ size }) => size !== 'same'));
}

function isFeedWide(pairs: Pair[], listedBefore: number, { listed }: Witnesses): boolean {
  if (pairs.length >= 2)
    return pairs.length >= SEVERAL_ITEMS || pairs.length * 2 >= Math.min(listedBefore, listed.length);
  // A library that keeps only the latest episode can show no more than one change.
  return listedBefore === 1 && listed.length >= SEVERAL_ITEMS && Math.abs(pairs[0]?.shiftMs ?? 0) <= MAX_ZONE_SHIFT_MS;
}

export interface Leftovers {
  unmatched: Listed[];
  unclaimed: EpisodeEntry[];
  /** The items that changed and were still sure by themselves. They show what the feed has done. */
  changed: [Listed, EpisodeEntry][];
  /** How many of the history's episodes the feed listed last time. */
  listedBefore: number;
}

/** Pairs, one to one, the items and entries that were left over because the feed changed as a whole. */
export function relink(
  { unmatched, unclaimed, changed, listedBefore }: Leftovers,
  witnesses: Witnesses,
): Map<Listed, EpisodeEntry> {
  const precedents = changed.map(([listed, entry]) => pairOf(listed, entry, witnesses));
  const links = new Map<Listed, EpisodeEntry>();
  const free = new Set(unclaimed);
  const itemsByDate = groupBy(witnesses.listed, ({ facts }) => String(timeOf(facts)));
  for (const anchor of ANCHORS) {
    const items = unmatched.filter((listed) => !links.has(listed));
    if (items.length === 0 || free.size === 0) break;
    const pairs = pairsBy(anchor, items, [...free], witnesses).filter((pair) =>
      isPlausible(pair, anchor, itemsByDate.get(String(timeOf(pair.listed.facts)))?.length === 1, witnesses),
    );
    // With one witness to go by, the dates must all have moved by the same offset.
    const changeOf = ({ hearing, shiftMs }: Pair) =>
      [hearing.guid, hearing.url, hearing.date, anchor.length === 1 ? shiftMs : ''].join();
    const precedentsByChange = groupBy(precedents, changeOf);
    for (const [change, alike] of groupBy(pairs, changeOf)) {
      const all = alike.concat(precedentsByChange.get(change) ?? []);
      if (!isFeedWide(all, listedBefore, witnesses) || mayBeNewReleases(all, witnesses)) continue;
      for (const { listed, entry } of alike) {
        links.set(listed, entry);
        free.delete(entry);
      }
    }
  }
  return links;
}
