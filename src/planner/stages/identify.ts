import { extended } from '../../collections.js';
import { isInFuture, isZeroDate } from '../../config/selection.js';
import { type EpisodeEntry, type Facts, factsOf, timeOf } from '../../library/ledger.js';
import { differOnlyByMarkup, UNTITLED } from '../../library/titles.js';
import { idOf } from '../../text/hash.js';
import type { Identified } from '../episode.js';
import { listedIn } from '../identity/listed.js';
import { matchItems } from '../identity/match.js';
import { queryOf } from '../identity/query.js';
import { keyOf, type Listed } from '../identity/witnesses.js';
import { hasWholeFeed, type PodcastInput } from '../input.js';

/** A feed that stops stating a fact, or states an absurd date, has not changed it. */
function mergedFacts({ key, item, facts }: Listed, entry: EpisodeEntry, nowMs: number): Facts {
  const isAbsurd = (dated: Facts) => isZeroDate(dated) || isInFuture(dated, nowMs);
  const keepsTitle =
    facts.title !== entry.title && (facts.title === UNTITLED || differOnlyByMarkup(facts.title, entry.title));
  const keepsDate = facts.date !== entry.date && (!facts.date || (isAbsurd(facts) && !isAbsurd(entry)));
  return {
    title: keepsTitle ? entry.title : facts.title,
    date: keepsDate ? entry.date : facts.date,
    season: facts.season ?? entry.season,
    number: facts.number ?? entry.number,
    type: facts.type ?? entry.type,
    seconds: facts.seconds ?? entry.seconds,
    author: facts.author,
    key: key === entry.episode ? undefined : key,
    link: facts.link,
    query: (facts.link === entry.link ? entry.query : undefined) ?? queryOf(item),
    length: facts.length ?? entry.length,
  };
}

function changesOf({ key, item }: Listed, facts: Facts, entry: EpisodeEntry): string[] | undefined {
  const changes: string[] = [];
  if (key === item.guidHash && key !== keyOf(entry)) changes.push('guid');
  if (entry.link !== undefined && facts.link !== entry.link) changes.push('URL');
  if (facts.date !== entry.date && timeOf(facts) !== timeOf(entry)) changes.push('date');
  return changes.length > 0 ? changes : undefined;
}

function joined(listed: Listed, entry: EpisodeEntry, nowMs: number): Identified {
  const facts = mergedFacts(listed, entry, nowMs);
  return { id: entry.episode, facts, item: listed.item, entry, changed: changesOf(listed, facts, entry) };
}

/**
 * A listing that shares nothing but its audio may point at the wrong file, so its title is not taken.
 * One that was judged while its date was broken may since have turned out to share that too.
 */
function isStranger(verdict: EpisodeEntry, today: Facts, original: EpisodeEntry): boolean {
  const hasRegainedDate = isZeroDate(verdict) && !isZeroDate(today) && timeOf(today) === timeOf(original);
  return verdict.kinship === 'stranger' && !hasRegainedDate;
}

/** A key can come back for a new episode, which then needs an id of its own. */
function newcomer({ key, item, facts }: Listed, known: ReadonlyMap<string, EpisodeEntry>): Identified {
  let id = known.has(key) ? idOf(key, facts.title, facts.date ?? '', item.link) : key;
  while (known.has(id)) id = idOf(id, 'again');
  return { id, facts: id === key ? facts : { ...facts, key }, item };
}

/** The feed's episodes in its order, each joined to what is known of it, then those that only the ledger knows. */
export function identify(input: Omit<PodcastInput, 'warn'>): Identified[] {
  const { feed, podcast, ledger, nowMs } = input;
  const known = ledger.episodesOf(input.id);
  const listed = listedIn(feed, podcast);
  const { matched, repeats, suspects } = matchItems(listed, [...known.values()], nowMs);
  const unlisted = new Map(known);
  for (const { episode } of matched.values()) unlisted.delete(episode);

  const episodes: Identified[] = [];
  for (const each of listed) {
    const entry = matched.get(each);
    const original = entry?.sameAs === undefined ? undefined : unlisted.get(entry.sameAs);
    if (entry && !entry.sameAs) episodes.push(joined(each, entry, nowMs));
    else if (original) {
      const title = entry && isStranger(entry, each.facts, original) ? original.title : each.facts.title;
      episodes.push(joined({ ...each, facts: { ...each.facts, title } }, original, nowMs));
      unlisted.delete(original.episode);
    } else if (!entry && !repeats.has(each))
      episodes.push(extended(newcomer(each, known), { suspects: suspects.get(each) }));
  }
  const isDropped = hasWholeFeed(input) || undefined;
  const ledgerOnly = [...unlisted.values()]
    .filter(({ sameAs }) => !sameAs)
    .map((entry) => ({ id: entry.episode, facts: { ...factsOf(entry), dropped: entry.dropped ?? isDropped }, entry }));
  return [...episodes, ...ledgerOnly];
}
