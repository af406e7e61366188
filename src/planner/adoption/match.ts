import { matchByLength, type Undecided } from './by-length.js';
import { isFirstAndLongest, isWholeAfterClash, LogReader, type LogVerdict } from './by-log.js';
import { matchRecords } from './by-record.js';
import { Witnesses } from './by-witness.js';
import type { Foreign, ForeignFile } from './foreign.js';
import { type Inspect, type Known, statedSizes } from './likeness.js';

export interface MatchSetting<E> {
  feedUrl: string | undefined;
  stemsFor: (episode: E) => string[];
  inspect: Inspect;
}

/** A file that is none of the known episodes. `url` is where the tool's log says that it came from. */
export interface Stranger {
  file: ForeignFile;
  url?: string | undefined;
}

export interface Matching<E> {
  /** The files that are each episode. */
  filesOf: Map<E, ForeignFile[]>;
  strangers: Stranger[];
}

/** One tracking prefix more or less leaves the end of a URL's path as it is. */
function isSamePlace(url: string, { item }: Known): boolean {
  const logged = new URL(url).pathname;
  return (item?.enclosures ?? []).some((enclosure) => {
    const { pathname } = new URL(enclosure.url);
    return pathname.endsWith(logged) || logged.endsWith(pathname);
  });
}

/** Sorts another tool's files into known episodes, strangers, and doubtful ones, which it leaves out. */
export class Matcher<E extends Known> {
  private readonly matching: Matching<E> = { filesOf: new Map(), strangers: [] };
  private readonly undecided: (Undecided<E> & Stranger)[] = [];

  constructor(
    private readonly episodes: E[],
    private readonly foreign: Foreign,
    private readonly setting: MatchSetting<E>,
  ) {}

  match(): Matching<E> {
    const { episodes, foreign, setting, undecided } = this;
    const files = foreign.files.filter(({ isUnusable }) => !isUnusable);
    const unrecorded = this.byRecords(files);
    if (unrecorded.length === 0) return this.matching;

    const witnesses = new Witnesses(episodes, { ...foreign, files }, setting.stemsFor, setting.inspect);
    const log = new LogReader(episodes, foreign.appendsOnClash);
    for (const file of unrecorded) this.byEvidence(file, log.verdictOn(file), witnesses);
    const byLength = matchByLength(undecided, episodes, setting.inspect);
    for (const { file, url } of undecided) {
      const episode = byLength.get(file);
      if (episode) this.pair(file, episode);
      else this.matching.strangers.push({ file, url });
    }
    return this.matching;
  }

  private pair(file: ForeignFile, episode: E): void {
    const files = this.matching.filesOf.get(episode);
    if (files) files.push(file);
    else this.matching.filesOf.set(episode, [file]);
  }

  /** Returns the files that no record settles. */
  private byRecords(files: ForeignFile[]): ForeignFile[] {
    const records = files.flatMap(({ episode }) => episode ?? []);
    const { episodes, doubtful } = matchRecords(records, this.episodes, this.setting.feedUrl);
    const unsettled: ForeignFile[] = [];
    for (const file of files) {
      const record = file.episode;
      const episode = record && episodes.get(record);
      if (episode) this.pair(file, episode);
      else if (!record?.title) unsettled.push(file);
      else if (file.isInOwnFolder && !doubtful.has(record)) this.matching.strangers.push({ file });
    }
    return unsettled;
  }

  private byEvidence(file: ForeignFile, logged: LogVerdict<E> | undefined, witnesses: Witnesses<E>): void {
    if (logged?.kind === 'from' && logged.episode) {
      this.pair(file, logged.episode);
      return;
    }
    const url = logged?.kind === 'from' ? logged.url : undefined;
    const trusting = witnesses.weigh(file, true);
    const isBorneOut = !logged || (url !== undefined && trusting.episode && isSamePlace(url, trusting.episode));
    const { episode, named, isSuspected } = isBorneOut ? trusting : witnesses.weigh(file, false);
    const hasItsSize = episode !== undefined && statedSizes(episode).includes(file.size);

    if (logged?.kind === 'clash') this.afterClash(file, logged.episodes, episode, witnesses);
    else if (logged?.kind === 'unlogged' && named.size > 0) {
      // podget saves straight to the final name, and logs the URL once it has all of it.
      if (hasItsSize) this.pair(file, episode);
    } else if (episode) this.pair(file, episode);
    else if (file.isInOwnFolder && !isSuspected) this.undecided.push({ file, named, url });
  }

  /** Pairs a file that several downloads went into, if it can be shown to be one of them, whole. */
  private afterClash(
    file: ForeignFile,
    downloads: (E | undefined)[],
    witnessed: E | undefined,
    witnesses: Witnesses<E>,
  ): void {
    const [first] = downloads;
    const suspect = downloads.every((each) => each === first) ? first : witnessed;
    // The tag is at its start and the size is set by its end, so together they vouch for all of it.
    const isVouchedFor = (episode: E) =>
      statedSizes(episode).includes(file.size) && witnesses.isTaggedAs(file, episode);
    if (suspect && (isWholeAfterClash(file.size, suspect, downloads) || isVouchedFor(suspect)))
      this.pair(file, suspect);
    else if (first && !suspect && isFirstAndLongest(this.setting.inspect(file)?.seconds, downloads))
      this.pair(file, first);
  }
}

/** Of several files that are one episode, the one to take. With different sizes and no word from the feed, none. */
export function bestOf(files: ForeignFile[], episode: Known): ForeignFile | undefined {
  const sizes = statedSizes(episode);
  const best = files.find((file) => file.episode) ?? files.find(({ size }) => sizes.includes(size));
  return best ?? (files.every(({ size }) => size === files[0]?.size) ? files[0] : undefined);
}
