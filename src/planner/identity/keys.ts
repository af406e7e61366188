import { groupBy } from '../../collections.js';
import type { Item } from '../../feed/feed.js';
import { timeOf } from '../../library/ledger.js';
import { isMediaName } from '../../media/formats.js';
import { idOf } from '../../text/hash.js';
import { withoutQuery } from '../../text/url.js';

// The first enclosure, not the preferred one, so that `prefer` has no say in identity.
const urlOf = (item: Item) => item.enclosures[0]?.url ?? '';

/** Whether its URL's path names a media file, so that a query is more likely a signature than the episode's name. */
export function namesItsFile(item: Item): boolean {
  return isMediaName(withoutQuery(urlOf(item)));
}

/** Equal for two items that are plainly one episode, listed twice. */
function listingOf(item: Item): string {
  const { guidHash, link, title, enclosures } = item;
  if (!guidHash) return `${urlOf(item)} ${timeOf(item)} ${title}`;
  const address = namesItsFile(item) ? link : urlOf(item);
  return `${guidHash} ${address} ${enclosures[0]?.bytes} ${title}`;
}

/** Of an episode's listings the earliest counts, since a later one is a rerun or an early access made public. */
function withoutRepeats(items: Item[]): Item[] {
  return Array.from(groupBy(items, listingOf).values()).flatMap((listings) => {
    const [earliest] = listings.toSorted((a, b) => timeOf(a) - timeOf(b));
    const isSigned = listings.some((item) => earliest && urlOf(item) !== urlOf(earliest));
    // With another query and another date, only the audio can tell.
    const kept = isSigned ? groupBy(listings, ({ date = '' }) => date) : new Map([['', [earliest]]]);
    return Array.from(kept.values()).flatMap(([first]) => first ?? []);
  });
}

/** Each distinct item under its key: its guid, or else its URL and date, or if even those repeat, its title too. */
export function keyItems(items: Item[]): Map<string, Item> {
  const byGuid = new Map<string, Item>();
  for (const item of items) if (item.guidHash) byGuid.set(item.guidHash, item);
  if (byGuid.size === items.length) return byGuid;

  const distinct = withoutRepeats(items);
  const guids = groupBy(distinct, ({ guidHash = '' }) => guidHash);
  const links = groupBy(distinct, ({ link }) => link);
  const ownGuid = ({ guidHash }: Item) => (guidHash && guids.get(guidHash)?.length === 1 ? guidHash : undefined);
  const placeOf = (item: Item) => {
    const isQueryNeeded = links.get(item.link)?.length !== 1 || !namesItsFile(item);
    return `${isQueryNeeded ? urlOf(item) : withoutQuery(urlOf(item))} ${timeOf(item)}`;
  };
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
