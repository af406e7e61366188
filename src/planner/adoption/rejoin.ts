import { groupBy, oneToOne } from '../../collections.js';
import { type Facts, timeOf } from '../../library/ledger.js';
import type { Located } from '../episode.js';
import { dayOf, daysAround, isGenericName, keysOfUrl, squash } from './names.js';

/** A day and a title out of a file's name or tag, or a URL out of a log: too little for an item to be sure of. */
function isSketchy({ entry, item }: Located): boolean {
  return (
    !item &&
    entry?.origin !== undefined &&
    entry.key === undefined &&
    (!entry.link || !entry.date || entry.date.endsWith('T00:00:00Z'))
  );
}

function labelsOf({ title, date, link }: Facts, isEntry: boolean): string[] {
  const day = dayOf(date);
  const days = day === undefined ? [] : isEntry ? daysAround(day) : [day];
  const undated = !isEntry || day === undefined ? [`title ${squash(title)}`, `link ${link}`] : [];
  return [...days.map((each) => `${each} ${squash(title)}`), ...undated];
}

/** A bulletin has a new release under one title and URL every day, so without the very day it takes more. */
function isConfirmed({ facts, item }: Located, adopted: Located): boolean {
  const day = dayOf(adopted.facts.date);
  const inUtc = facts.date && new Date(timeOf(facts)).toISOString();
  if (day !== undefined && [facts.date, inUtc].map(dayOf).includes(day)) return true;
  if (facts.length) return facts.length === adopted.facts.length;
  const [name = ''] = keysOfUrl(item?.enclosures[0]?.url ?? '');
  return facts.link === adopted.facts.link && /\d/.test(name) && !isGenericName(name);
}

/** Joins an episode that was adopted as dropped to its item, once the feed lists that again. */
export function rejoinListed(episodes: Located[]): Located[] {
  const sketchy = episodes.filter(isSketchy);
  const newcomers = sketchy.length > 0 ? episodes.filter(({ item, entry, file }) => item && !entry && !file) : [];
  if (newcomers.length === 0) return episodes;
  const labelled = newcomers.flatMap((episode) => labelsOf(episode.facts, false).map((label) => ({ label, episode })));
  const index = groupBy(labelled, ({ label }) => label);
  const pairs = sketchy.flatMap((adopted) => {
    // A second item is enough to show that it is in doubt.
    const found = labelsOf(adopted.facts, true).flatMap((label) => index.get(label)?.slice(0, 2) ?? []);
    return [...new Set(found.map(({ episode }) => episode))].map((listed): [Located, Located] => [listed, adopted]);
  });
  const joined = new Map(oneToOne(pairs).filter(([listed, adopted]) => isConfirmed(listed, adopted)));
  const absorbed = new Set(joined.values());
  return episodes.flatMap((episode) => {
    const adopted = joined.get(episode);
    if (!adopted) return absorbed.has(episode) ? [] : episode;
    const { id, item, facts } = episode;
    return { ...adopted, item, facts: { ...facts, key: facts.key ?? id } };
  });
}
