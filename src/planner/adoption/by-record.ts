import { groupBy } from '../../collections.js';
import { idOf } from '../../text/hash.js';
import { withoutLogin, withoutQuery } from '../../text/url.js';
import type { ForeignEpisode } from './foreign.js';
import { type Known, statedSizes } from './likeness.js';
import { squash } from './names.js';

/** What an episode and another tool's record of it can be compared by. */
interface Traits {
  guid: string | undefined;
  url: string | undefined;
  link: string | undefined;
  title: string | undefined;
  time: number | undefined;
  bytes: number | undefined;
}

type Trait = keyof Traits;

/** Publishers change or reuse each trait, so two must agree. Strongest first. */
const AGREEMENTS: Trait[][] = [
  ['guid', 'time', 'title'],
  ['guid', 'time'],
  ['url', 'time'],
  ['title', 'time'],
  ['link', 'time'],
  ['guid', 'bytes'],
  ['title', 'bytes'],
  ['guid', 'title'],
];
/** For a record with neither title nor date, which has nothing to contradict these with. */
const BARE_AGREEMENTS: Trait[][] = [['url'], ['guid']];

export function linkOf(url: string): string {
  return idOf(withoutQuery(url));
}

function keyOf(traits: Traits, names: Trait[]): string {
  const values = names.map((name) => traits[name]);
  return values.every(Boolean) ? values.join('\n') : '';
}

/** With no date to confirm it, another size means that guid and title were reused. */
function isContradicted(names: Trait[], one: Traits, other: Traits): boolean {
  const differ = (name: Trait) => Boolean(one[name] && other[name]) && one[name] !== other[name];
  return !names.includes('time') && differ('time') && differ('bytes');
}

export interface RecordMatch<E> {
  episodes: Map<ForeignEpisode, E>;
  /** Records that fit an episode, but not alone. */
  doubtful: Set<ForeignEpisode>;
}

/** Finds the episode that each of another tool's records stands for. */
export function matchRecords<E extends Known>(
  records: ForeignEpisode[],
  episodes: E[],
  feedUrl: string | undefined,
): RecordMatch<E> {
  const match: RecordMatch<E> = { episodes: new Map(), doubtful: new Set() };
  if (records.length === 0) return match;
  // gPodder takes a guid for a link, and resolves it against the feed's address.
  const resolved = (guid: string | undefined) => guid && withoutLogin(URL.parse(guid, feedUrl)?.href ?? guid);
  const theirs = records.map((record) => {
    const { guid, url, title = '', date = '', bytes } = record;
    const link = url && linkOf(url);
    return { record, guid: resolved(guid), url, link, title: squash(title), time: Date.parse(date), bytes };
  });
  const ours = episodes.map((episode) => {
    const { link, title, date = '' } = episode.facts;
    const url = episode.item?.enclosures[0]?.url;
    const guid = resolved(episode.item?.guid ?? url);
    return { episode, guid, url, link, title: squash(title), time: Date.parse(date), bytes: statedSizes(episode)[0] };
  });

  const taken = new Set<E>();
  for (const names of [...AGREEMENTS, ...BARE_AGREEMENTS]) {
    if (match.episodes.size === records.length) break;
    const byKey = groupBy(ours, (traits) => keyOf(traits, names));
    const speaking = names.length > 1 ? theirs : theirs.filter(({ title, time }) => !title && !time);
    for (const [key, group] of groupBy(speaking, (traits) => keyOf(traits, names))) {
      const [found, rival] = (key && byKey.get(key)) || [];
      for (const traits of group) {
        if (!found || match.episodes.has(traits.record) || isContradicted(names, traits, found)) continue;
        if (!rival && group.length === 1 && !taken.has(found.episode)) {
          match.episodes.set(traits.record, found.episode);
          taken.add(found.episode);
        } else if (names.includes('title') && names.includes('time')) match.doubtful.add(traits.record);
      }
    }
  }
  return match;
}
