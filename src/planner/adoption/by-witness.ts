import { groupBy } from '../../collections.js';
import { nameOf, stemOf } from '../../library/names.js';
import type { Inspection } from '../../media/media.js';
import { Calendar } from './by-date.js';
import type { Foreign, ForeignFile } from './foreign.js';
import { hasItsLength, type Inspect, type Known, resembles, statedSizes } from './likeness.js';
import { type DatedName, dayOf, isGenericName, keyOfFile, keysOfUrl, nameKey, readDatedName, squash } from './names.js';

// With no record of a file, its name, its size and its tags each name the episodes that it could be.
// Two witnesses decide, and so does one that names a single episode and that no other contradicts.

/** A witness that names more episodes than this can confirm one, but suggests none. */
const MAX_SUGGESTIONS = 16;
const NOBODY: ReadonlySet<never> = new Set();

interface Testimony<E> {
  episodes: ReadonlySet<E>;
  /** Whether it is enough alone, if it names one episode. */
  isTelling: boolean;
}

export interface Verdict<E> {
  episode?: E | undefined;
  /** The episodes that its name fits. */
  named: ReadonlySet<E>;
  /** Something telling points to a known episode, so it cannot be taken for one that the feed has dropped. */
  isSuspected: boolean;
}

interface Clues {
  key: string;
  isNumbered: boolean;
  dated: DatedName | undefined;
  title: string;
}

/** A file in a shared folder is weighed for every podcast. */
const knownClues = new WeakMap<ForeignFile, Clues>();

function cluesOf(file: ForeignFile): Clues {
  let clues = knownClues.get(file);
  if (!clues) {
    const name = nameOf(file.outside ?? file.path);
    const dated = readDatedName(stemOf(name));
    clues = { ...keyOfFile(name), dated, title: nameKey(dated?.title ?? stemOf(name)) };
    knownClues.set(file, clues);
  }
  return clues;
}

/** A file in the library may be a copy of one outside it. */
function sizeKey({ size, outside }: ForeignFile): string {
  return `${size} ${outside === undefined}`;
}

function isOffDay({ facts }: Known, day: number | undefined): boolean {
  return Math.abs((dayOf(facts.date) ?? Number.NaN) - (day ?? Number.NaN)) > 1;
}

/** Whether the date in a file's name rules an episode out. */
export function isMisdated(file: ForeignFile, episode: Known): boolean {
  return isOffDay(episode, cluesOf(file).dated?.day);
}

export class Witnesses<E extends Known> {
  private readonly index = new Map<string, Set<E>>();
  private readonly calendar: Calendar<E>;
  private readonly filesBySize: Map<string, ForeignFile[]>;
  private readonly numberedKeys: Set<string>;

  /** `stemsFor` gives the paths, with no extension, that the config may have given an episode. */
  constructor(
    episodes: E[],
    { files, zoneOffsetsMs }: Foreign,
    stemsFor: (episode: E) => string[],
    private readonly inspect: Inspect,
  ) {
    for (const episode of episodes) {
      const { facts, item } = episode;
      const urlKeys = (item?.enclosures ?? []).flatMap(({ url }) => keysOfUrl(url));
      const day = dayOf(facts.date);
      this.note(episode, 'stem', stemsFor(episode));
      this.note(episode, 'url', urlKeys);
      this.note(episode, 'size', statedSizes(episode));
      this.note(episode, 'title', [nameKey(facts.title)]);
      this.note(episode, 'guid', [item?.guid]);
      this.note(episode, `title on ${day}`, [squash(facts.title)]);
    }
    const own = files.filter(({ isInOwnFolder }) => isInOwnFolder);
    this.calendar = new Calendar(
      episodes,
      own.flatMap((file) => cluesOf(file).dated ?? []),
      zoneOffsetsMs,
    );
    this.filesBySize = groupBy(own, sizeKey);
    this.numberedKeys = new Set(own.map(cluesOf).flatMap(({ key, isNumbered }) => (isNumbered ? [key] : [])));
  }

  /** `trustsUrlName` is false where the tool's log does not bear out a name taken from the feed's URL. */
  weigh(file: ForeignFile, trustsUrlName: boolean): Verdict<E> {
    const name = this.byName(file, trustsUrlName);
    const size = this.bySize(file);
    const named = name.episodes;
    // Headers are read only where they may change the verdict, so that an idle run reads few.
    const agreed = favourite([name, size]);
    if (agreed?.votes === 2 && name.isTelling) return { episode: agreed.episode, named, isSuspected: true };
    if (!file.isInOwnFolder && named.size + size.episodes.size === 0) return { named, isSuspected: false };

    const seen = this.inspect(file);
    const tags = this.byTags(file, seen);
    const all = [name, size, tags];
    const isSuspected = all.some(({ episodes, isTelling }) => isTelling && episodes.size > 0);
    const best = favourite(all);
    if (!best) return { named, isSuspected };
    const { episode, votes } = best;
    const backing = all.filter(({ episodes }) => episodes.has(episode));
    const isProved = backing.some(({ episodes, isTelling }) => isTelling && (votes > 1 || episodes.size === 1));
    const isPlausible =
      backing.includes(size) ||
      (backing.includes(name) && file.isInOwnFolder
        ? hasItsLength(seen, episode) !== false
        : resembles(file, seen, episode));
    const isEnough = file.isInOwnFolder || votes > 1 || backing.includes(name);
    return { episode: isProved && isPlausible && isEnough ? episode : undefined, named, isSuspected };
  }

  /** Whether the file's own tags name this episode and no other. */
  isTaggedAs(file: ForeignFile, episode: E): boolean {
    const { episodes } = this.byTags(file, this.inspect(file));
    return episodes.size === 1 && episodes.has(episode);
  }

  private note(episode: E, kind: string, values: (string | number | undefined)[]): void {
    for (const value of values) {
      if (value === undefined || value === '') continue;
      const key = `${kind} ${value}`;
      this.index.set(key, (this.index.get(key) ?? new Set<E>()).add(episode));
    }
  }

  private find(kind: string, value: string | number | undefined): ReadonlySet<E> {
    return value === undefined ? NOBODY : (this.index.get(`${kind} ${value}`) ?? NOBODY);
  }

  private byName(file: ForeignFile, trustsUrlName: boolean): Testimony<E> {
    const { key, dated, title } = cluesOf(file);
    const ownStem = this.find('stem', stemOf(file.outside ?? file.path));
    if (ownStem.size > 0) return { episodes: ownStem, isTelling: true };
    const onTheDay = dated ? new Set(this.calendar.episodesOf(dated)) : NOBODY;
    if (onTheDay.size > 0) return { episodes: onTheDay, isTelling: true };
    const byUrl = this.find('url', key);
    if (byUrl.size > 0) {
      const isShared = byUrl.size > 1 || isGenericName(key) || this.numberedKeys.has(key);
      return { episodes: byUrl, isTelling: file.isInOwnFolder && trustsUrlName && !isShared };
    }
    const byTitle = this.find('title', title);
    return { episodes: byTitle, isTelling: file.isInOwnFolder && !dated && byTitle.size === 1 };
  }

  /** A podcast of fixed length has many files of one size, which then tells nothing alone. */
  private bySize(file: ForeignFile): Testimony<E> {
    const episodes = this.find('size', file.size);
    const [episode] = episodes;
    const isUnique = episodes.size === 1 && (this.filesBySize.get(sizeKey(file))?.length ?? 1) === 1;
    const isTitled = episode !== undefined && nameKey(episode.facts.title) === cluesOf(file).title;
    return { episodes, isTelling: isUnique && episode !== undefined && (isTitled || !isMisdated(file, episode)) };
  }

  private byTags(file: ForeignFile, seen: Inspection | undefined): Testimony<E> {
    const { guid, title = '', date } = seen?.tags ?? {};
    const byGuid = this.find('guid', guid);
    if (byGuid.size === 1) return { episodes: byGuid, isTelling: true };
    const day = cluesOf(file).dated?.day ?? dayOf(date);
    const byTitle = this.find('title', nameKey(title));
    if (day === undefined) return { episodes: byTitle, isTelling: true };
    const onTheDay = this.find(`title on ${day}`, squash(title));
    if (onTheDay.size > 0) return { episodes: onTheDay, isTelling: true };
    // A tag often has the day of recording, but a title that repeats belongs to another day's episode.
    return { episodes: byTitle, isTelling: byTitle.size === 1 && ![...byTitle].some((each) => isMisdated(file, each)) };
  }
}

/** The episode that more witnesses name than any other. */
function favourite<E>(testimonies: Testimony<E>[]): { episode: E; votes: number } | undefined {
  const suggested = testimonies.flatMap(({ episodes }) => (episodes.size > MAX_SUGGESTIONS ? [] : [...episodes]));
  const [first, second] = Array.from(new Set(suggested), (episode) => ({
    episode,
    votes: testimonies.filter(({ episodes }) => episodes.has(episode)).length,
  })).sort((a, b) => b.votes - a.votes);
  return first?.votes === second?.votes ? undefined : first;
}
