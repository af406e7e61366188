import { join } from 'node:path';
import pLimit from 'p-limit';
import { extended } from '../collections.js';
import type { Config, Podcast } from '../config/config.js';
import { explain } from '../failure/explain.js';
import { failureOf, isTransient } from '../failure/failure.js';
import { isDue, nextFailedFetch, sourceOfUrl } from '../library/failed-fetches.js';
import type { EpisodeEntry, FailedFetch } from '../library/ledger.js';
import { coverMemoryPath, episodeMemoryPath, MEMORY_FOLDER, podcastMemoryPath } from '../library/memory.js';
import {
  formatPodcastMark,
  isEpisodeRemembered,
  type PodcastMark,
  parsePodcastMark,
  sourceOfFeed,
} from '../library/memory-marks.js';
import type { PodcastPlan } from '../plan/plan.js';
import type { Journal } from '../store/journal.js';
import type { Driver } from '../world/driver.js';
import { ask, type Job, type Outcome } from '../world/job.js';
import { firstDownloads } from './first-downloads.js';
import type { Marks, MemorySource } from './memorize.js';

export type { MemorySource };
export type FetchCover = (podcast: Podcast, url: string) => Promise<Outcome<Uint8Array>>;

/** Its name among the podcast's failed fetches, apart from that of the sidecar. */
const COVER_MISS = 'remembered-cover';
const ENTRIES_PER_APPEND = 1000;

/** The size of each of the memory's files, by its path in the library. */
type Sizes = ReadonlyMap<string, number>;

/**
 * Keeps the library's memory in step with a run. It is no step of the plan, since it touches no visible file.
 * Where all is remembered, the ledger and one listing show that, and nothing more is read or loaded.
 */
export class Remembering {
  /** What was written before the run's steps, by podcast. */
  private readonly ahead = new Map<string, Marks>();

  constructor(
    private readonly driver: Driver,
    private readonly config: Config,
    private readonly journal: Journal,
    private readonly sources: readonly MemorySource[],
  ) {}

  /** Remembers the episodes that are about to arrive: should the run die, the feed may drop them before the next. */
  async before(podcasts: PodcastPlan[]): Promise<void> {
    const plans = new Map(podcasts.map((each) => [each.id, each]));
    for (const source of this.sources) {
      const { podcastId, items } = source;
      const planned = plans.get(podcastId);
      const arriving = planned ? firstDownloads(planned, this.journal.ledger).filter((id) => items.has(id)) : [];
      if (arriving.length === 0 || this.driver.interrupted) continue;
      // What fails here is tried again after the steps, and told then.
      const marks = await this.memorize(source, arriving).catch(() => undefined);
      if (marks) this.ahead.set(podcastId, marks);
    }
  }

  /** Remembers all that is held, and notes that in the ledger. With no `fetchCover`, it sends no request. */
  async after(fetchCover: FetchCover | undefined): Promise<void> {
    const { driver, journal, config } = this;
    if (driver.interrupted || journal.broken) return;
    const sizes = await this.unlessFailing(undefined, () => driver.run(this.listSizes()));
    if (!sizes) return;
    const settled: { source: MemorySource; isFresh: boolean }[] = [];
    for (const source of this.sources) {
      const isFresh = await this.unlessFailing(source, () => this.settle(source, sizes));
      if (isFresh !== undefined) settled.push({ source, isFresh });
    }
    await pLimit(config.concurrency).map(settled, ({ source, isFresh }) =>
      this.unlessFailing(source, () => this.settleCover(source, isFresh, fetchCover)),
    );
    await this.unlessFailing(undefined, () => driver.run(journal.close()));
  }

  /** The episodes are safe whatever becomes of their memory, so a failure is a warning, and the next sync makes up for it. */
  private async unlessFailing<T>(source: MemorySource | undefined, work: () => Promise<T>): Promise<T | undefined> {
    const { driver, journal } = this;
    if (driver.interrupted || journal.broken) return undefined;
    try {
      return await work();
    } catch (error) {
      const failure = failureOf(error);
      if (failure.kind === 'interrupted') return undefined;
      const entry = source && journal.ledger.podcasts.get(source.podcastId);
      const subject = entry && { podcast: entry.name, podcastId: entry.podcast };
      const message = `Could not remember what the feed says: ${explain(failure, source?.reading.podcast).message}.`;
      driver.emit({ type: 'warning', ...subject, message });
      return undefined;
    }
  }

  private *listSizes(): Job<Sizes> {
    const files = (yield* ask('list', { path: join(this.config.library, MEMORY_FOLDER) })) ?? [];
    return new Map(files.map(({ name, size }) => [`${MEMORY_FOLDER}/${name}`, size]));
  }

  private async memorize(source: MemorySource, arriving: string[]): Promise<Marks> {
    const { memorize } = await import('./memorize.js');
    return this.driver.run(memorize(this.config.library, this.journal.ledger, source, arriving));
  }

  /** Tells whether anything had to be remembered; nothing for a podcast that holds no episode. */
  private async settle(source: MemorySource, sizes: Sizes): Promise<boolean | undefined> {
    const { podcastId, items } = source;
    const { ledger } = this.journal;
    const entry = ledger.podcasts.get(podcastId);
    const held = [...ledger.episodesOf(podcastId).values()].filter(({ audio }) => audio);
    if (!entry || (held.length === 0 && !entry.remembered && !this.ahead.has(podcastId))) return undefined;
    let marks = this.ahead.get(podcastId);
    this.ahead.delete(podcastId);
    const isRemembered = ({ episode, remembered }: EpisodeEntry) =>
      isEpisodeRemembered(marks?.episodes.get(episode) ?? remembered, items.get(episode));
    if (!isCurrent(marks?.podcast ?? parsePodcastMark(entry.remembered), source, sizes) || !held.every(isRemembered))
      marks = await this.memorize(source, []);
    if (marks) await this.driver.run(this.record(podcastId, held, marks));
    return held.length > 0 ? marks !== undefined : undefined;
  }

  private *record(podcastId: string, held: EpisodeEntry[], marks: Marks): Job<void> {
    const changed = held.filter(
      ({ episode, remembered }) => (marks.episodes.get(episode) ?? remembered) !== remembered,
    );
    for (let start = 0; start < changed.length; start += ENTRIES_PER_APPEND) {
      const some = changed.slice(start, start + ENTRIES_PER_APPEND);
      yield* this.journal.record(
        some.map((entry) => extended(entry, { remembered: marks.episodes.get(entry.episode) })),
      );
    }
    yield* this.recordPodcast(
      podcastId,
      marks.podcast,
      this.journal.ledger.podcasts.get(podcastId)?.misses?.[COVER_MISS],
    );
  }

  private *recordPodcast(podcastId: string, mark: PodcastMark, miss: FailedFetch | undefined): Job<void> {
    const entry = this.journal.ledger.podcasts.get(podcastId);
    const remembered = formatPodcastMark(mark);
    if (!entry || (entry.remembered === remembered && entry.misses?.[COVER_MISS] === miss)) return;
    const misses = (entry.misses ?? miss) && { ...entry.misses, [COVER_MISS]: miss };
    yield* this.journal.record({ ...entry, remembered, misses });
  }

  private async settleCover(source: MemorySource, isFresh: boolean, fetchCover: FetchCover | undefined): Promise<void> {
    const { driver, journal } = this;
    const { library } = this.config;
    const { podcastId } = source;
    const { podcast, feed } = source.reading;
    const entry = journal.ledger.podcasts.get(podcastId);
    const mark = parsePodcastMark(entry?.remembered);
    const url = feed?.image;
    if (!mark || (feed && !url) || (mark.cover && (!url || mark.cover.source === sourceOfUrl(url)))) return;
    let miss = entry?.misses?.[COVER_MISS];
    const nowMs = await driver.run(ask('now'));
    const mayFetch = url && fetchCover && !podcast.paused && (!miss || isDue(miss, sourceOfUrl(url), nowMs));
    if (!mayFetch && !isFresh) return;

    const { coverFromLibrary, coverFromSidecar, keepCover } = await import('./remember-cover.js');
    let cover = url ? await driver.run(coverFromSidecar(library, journal.ledger, podcastId, url)) : undefined;
    if (!cover && mayFetch) {
      const { value, failure } = await fetchCover(podcast, url);
      cover = value && { bytes: value, source: sourceOfUrl(url) };
      miss = failure && nextFailedFetch(miss, sourceOfUrl(url), isTransient(failure), nowMs);
    }
    if (!cover && !mark.cover) cover = await driver.run(coverFromLibrary(library, journal.ledger, podcastId));
    const kept = cover ? await driver.run(keepCover(library, podcastId, mark, cover)) : mark;
    await driver.run(this.recordPodcast(podcastId, kept, miss));
  }
}

/** Whether the mark was made from this feed and this privacy, and the files that it tells of are still there. */
function isCurrent(mark: PodcastMark | undefined, { podcastId, reading }: MemorySource, sizes: Sizes): boolean {
  const sizeOf = (path: string) => sizes.get(path) ?? 0;
  return (
    mark?.isPrivate === reading.podcast.private &&
    (!reading.feed || mark.source === sourceOfFeed(reading.feed)) &&
    mark.bytes === sizeOf(podcastMemoryPath(podcastId)) + sizeOf(episodeMemoryPath(podcastId)) &&
    (!mark.cover || mark.cover.bytes === sizeOf(coverMemoryPath(podcastId, mark.cover.type)))
  );
}
