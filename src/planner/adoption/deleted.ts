import { groupBy } from '../../collections.js';
import type { Located } from '../episode.js';
import type { PodcastInput } from '../input.js';
import { matchRecords } from './by-record.js';
import { type DroppedSetting, episodeOfRecord } from './dropped.js';
import { FETCHED, type Foreign, type ForeignFile } from './foreign.js';
import { type Known, resembles } from './likeness.js';
import { dayOf, daysAround, keysOfUrl, squash } from './names.js';

export function isUrlFetched({ item }: Known, { fetched }: Foreign): boolean {
  return (item?.enclosures ?? []).some(({ url }) => fetched.has(FETCHED.url(url)));
}

/** The episodes that the other tool has had, and would never fetch again. */
function fetchedEpisodes(episodes: Located[], foreign: Foreign): Located[] {
  const { fetched } = foreign;
  if (fetched.size === 0) return [];
  const byTitle = groupBy(episodes, ({ facts }) => squash(facts.title));
  return [...byTitle].flatMap(([title, namesakes]) =>
    namesakes.filter((episode) => {
      const { item, facts } = episode;
      if (isUrlFetched(episode, foreign) || (item?.guid && fetched.has(FETCHED.guid(item.guid)))) return true;
      // A date may be a day off, so it cannot tell the episodes of a daily title apart.
      const day = namesakes.length === 1 ? dayOf(facts.date) : undefined;
      return day !== undefined && daysAround(day).some((each) => fetched.has(FETCHED.name(each, title)));
    }),
  );
}

/** How adoption stands once the files have been matched. */
export interface Matched {
  episodes: Located[];
  /** The episodes that no file of the other tool was found for, now or before. */
  free: Located[];
  /** The files that no episode takes. */
  left: ForeignFile[];
}

/** The fetched episodes that have no file left, nor a file that might be theirs. */
function fetchedAndGone({ episodes, left }: Matched, open: Set<Located>, foreign: Foreign, { disk }: PodcastInput) {
  const urlsOf = ({ item }: Located) => item?.enclosures.map(({ url }) => url) ?? [];
  const nameOf = (episode: Located) => keysOfUrl(urlsOf(episode)[0] ?? '')[0];
  // Downloads that shared one file were lost by the tool, and not deleted by the user.
  const savedUrls = new Set([...new Set(foreign.files.map(({ loggedUrls }) => loggedUrls ?? []))].flat());
  // So may those that had the name of a file that was renamed in place.
  const present = new Set(foreign.files.map(({ origin }) => origin));
  const isRenamed = ({ entry }: Located) => entry?.origin && !present.has(entry.origin);
  const adoptedNames = new Set(episodes.filter((each) => isRenamed(each) && isUrlFetched(each, foreign)).map(nameOf));
  const hasOwnFolder = foreign.files.some(({ isInOwnFolder }) => isInOwnFolder);
  const nameless = left.filter((file) => !file.loggedUrls?.length && file.isInOwnFolder === hasOwnFolder);
  const mayBe = (file: ForeignFile, episode: Located) =>
    resembles(file, file.isInOwnFolder ? disk.inspect(file.path) : undefined, episode);
  return fetchedEpisodes(episodes, foreign).filter(
    (episode) =>
      open.has(episode) &&
      !urlsOf(episode).some((url) => savedUrls.has(url)) &&
      !adoptedNames.has(nameOf(episode)) &&
      !nameless.some((file) => mayBe(file, episode)),
  );
}

/** The episodes that the user deleted in the other tool. With no feed to find them in, they are made from its records. */
export function deletedElsewhere(
  matched: Matched,
  foreign: Foreign,
  input: PodcastInput,
  setting: DroppedSetting,
): Set<Located> {
  const { podcast, feed } = input;
  const isOpen = ({ id, file, entry }: Located) =>
    !file && !entry?.audio && !entry?.pruned && !entry?.declined && !podcast.include.has(id);
  const open = new Set(matched.free.filter(isOpen));
  if (feed && open.size === 0) return open;
  const recorded = matchRecords(foreign.deleted, matched.episodes, setting.feedUrl).episodes;
  const ids = new Set(matched.episodes.map(({ id }) => id));
  const unlisted = (feed ? [] : foreign.deleted.filter((record) => !recorded.has(record)))
    .map((record) => episodeOfRecord(record, setting))
    .filter(({ id }) => !ids.has(id) && ids.add(id));
  const found = [...recorded.values()].filter((episode) => open.has(episode));
  return new Set([...found, ...fetchedAndGone(matched, open, foreign, input), ...unlisted]);
}
