import { groupBy, pairBy } from '../../collections.js';
import { stemOf } from '../../library/names.js';
import { knownStems, podcastFolder } from '../../library/template.js';
import { compareTitles, UNTITLED } from '../../library/titles.js';
import { judgeByStamp } from '../../media/stamp.js';
import { idOf } from '../../text/hash.js';
import { oneLine } from '../../text/safe.js';
import type { HeldFile, Located, Selected } from '../episode.js';
import type { UnknownFile } from '../evidence.js';
import { SEVERAL_ITEMS } from '../identity/sure.js';
import { hasWholeFeed, mayHaveLostEntries, type PodcastInput } from '../input.js';
import { TAGGED_ID, taggedAnywhere, unknownFilesUnder } from '../unknown-files.js';
import { suffixFor } from './place.js';

// Our own files carry their ids in their tags, which is how they are recognised when the ledger does not list them.

/** Whether a file is where the config would put it. One that is not may be a copy that the user keeps. */
function isInPlace({ id, facts }: Located, { path, tags }: UnknownFile, { podcast, name }: PodcastInput): boolean {
  const stems = [facts.title, tags.title ?? ''].flatMap((title) =>
    [0, 1].flatMap((attempt) => knownStems(podcast.template, name, { ...facts, title }, suffixFor(id, attempt))),
  );
  return stems.includes(stemOf(path));
}

/** Of the files that carry an episode's id, the one that is plainly ours, or else the first. */
function fileAmong(copies: UnknownFile[], episode: Located, input: PodcastInput): HeldFile | undefined {
  const files = copies.map((copy): HeldFile => {
    // With no item, too little is known of an episode to say whether the selection wants it.
    const condition = episode.item && isInPlace(episode, copy, input) ? judgeByStamp(copy).condition : 'edited';
    return { path: copy.path, size: copy.size, layout: input.layout, condition, claim: 'unrecorded' };
  });
  return files.find(({ condition }) => condition !== 'edited') ?? files[0];
}

function withId<T extends Located>(episode: T, id: string): T {
  const key = episode.facts.key ?? episode.id;
  return { ...episode, id, facts: { ...episode.facts, key: key === id ? undefined : key } };
}

/** An id from a guid proves little by itself, since the publisher may have reused the guid. */
function agreesWithItem({ facts }: Located, { tags, audio }: UnknownFile, isBulletin: boolean): boolean {
  const title = compareTitles(facts.title, tags.title ?? UNTITLED);
  const isSameDay = !facts.date || !tags.date || facts.date.startsWith(tags.date);
  const isSameSize = facts.length === audio.end - audio.start;
  if (title === 'differs') return !isBulletin && facts.date !== undefined && isSameDay && isSameSize;
  return isBulletin ? isSameDay && (isSameSize || title === 'same') : isSameDay || title === 'same';
}

function episodeFromTags(id: string, { tags }: UnknownFile, input: PodcastInput): Located {
  const isDay = /^\d{4}-\d\d-\d\d$/.test(tags.date ?? '') && Date.parse(tags.date ?? '');
  const facts = {
    title: oneLine(tags.title ?? '') || UNTITLED,
    date: isDay ? `${tags.date}T00:00:00Z` : undefined,
    season: tags.season,
    number: tags.episode,
    dropped: hasWholeFeed(input) || undefined,
  };
  return { id, facts };
}

function ownFiles(input: PodcastInput, searchesAll: boolean): Map<string, UnknownFile[]> {
  const { podcast, name, id } = input;
  const found = [
    ...unknownFilesUnder(podcastFolder(podcast.template, name).folder, input),
    ...((searchesAll && taggedAnywhere(input).get(id)) || []),
  ];
  const own = found.filter(({ tags }) => tags.podcastId === id && TAGGED_ID.test(tags.episodeId ?? ''));
  return groupBy(own, ({ tags }) => tags.episodeId ?? '');
}

/** Gives episodes the files that carry their ids, and takes those files out of `files`. */
function claimFiles<T extends Located>(episodes: T[], files: Map<string, UnknownFile[]>, input: PodcastInput): T[] {
  const isBulletin = (input.feed?.items.length ?? 0) < SEVERAL_ITEMS;
  const take = (episode: T): T => {
    const copies = files.get(episode.id) ?? [];
    files.delete(episode.id);
    if (episode.file || episode.entry?.pruned) return episode;
    return { ...episode, file: fileAmong(copies, episode, input), staysGone: false };
  };
  const byId = episodes.map((episode) => {
    const [copy] = files.get(episode.id) ?? [];
    if (!copy) return episode;
    if (episode.entry || agreesWithItem(episode, copy, isBulletin)) return take(episode);
    const { title, date = '', link = '' } = episode.facts;
    return { ...withId(episode, idOf(episode.id, title, date, link)), suspects: [episode.id] };
  });
  // The publisher changed the guids since these files were tagged.
  const alike = new Map(
    pairBy(
      byId.filter(({ entry, file }) => !entry && !file),
      [...files].filter(([id]) => !input.ledger.episodesOf(input.id).has(id)),
      ({ facts }) => `${facts.date?.slice(0, 10)} ${facts.title}`,
      ([, [copy]]) => `${copy?.tags.date} ${copy?.tags.title}`,
    ),
  );
  return byId.map((episode) => {
    const [id] = alike.get(episode) ?? [];
    return id === undefined ? episode : take({ ...withId(episode, id), suspects: undefined });
  });
}

function episodesFromTags(files: Map<string, UnknownFile[]>, input: PodcastInput): Located[] {
  return [...files].flatMap(([id, copies]) => {
    const episode = copies[0] && episodeFromTags(id, copies[0], input);
    return episode ? { ...episode, file: fileAmong(copies, episode, input) } : [];
  });
}

/** After the ledger was lost or damaged, finds the episodes that it no longer lists, dropped ones included. */
export function recover(episodes: Located[], input: PodcastInput): Located[] {
  const isUnread = !input.feed && !input.ledger.podcasts.has(input.id);
  if (isUnread || !mayHaveLostEntries(input)) return episodes;
  const files = ownFiles(input, true);
  return files.size === 0 ? episodes : [...claimFiles(episodes, files, input), ...episodesFromTags(files, input)];
}

/** Before an episode is fetched, looks for it under another name. After a change of layout, the user may have moved it. */
export function followRenamed(episodes: Selected[], input: PodcastInput): Selected[] {
  const mayBeElsewhere = ({ file, leftOut, item, entry, staysGone }: Selected) =>
    !file && ((item && !leftOut && !staysGone) || (entry?.audio !== undefined && entry.audio.layout !== input.layout));
  if (mayHaveLostEntries(input) || !episodes.some(mayBeElsewhere)) return episodes;
  const files = ownFiles(input, false);
  if (files.size === 0) return episodes;
  const claimed = claimFiles(episodes, files, input);
  return [...claimed, ...episodesFromTags(files, input).map((episode) => ({ ...episode, leftOut: undefined }))];
}
