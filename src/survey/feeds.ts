import pLimit from 'p-limit';
import type { Config, Podcast } from '../config/config.js';
import type { Subject } from '../events.js';
import { displayUrl, explain, sentenceOf } from '../failure/explain.js';
import type { Failure } from '../failure/failure.js';
import type { ParsedFeed } from '../feed/feed.js';
import { LIMITS } from '../limits.js';
import type { Hosts } from '../net/hosts.js';
import type { Reading } from '../planner/shows.js';
import { withoutLogin } from '../text/url.js';
import type { Driver } from '../world/driver.js';
import type { Job } from '../world/job.js';
import { cachePath } from './feed-cache.js';
import { type FeedAccess, loadLocalPage, loadRemotePage, type PageResult } from './feed-page.js';
import { Pages } from './pages.js';

export interface FeedReading extends Reading {
  /** The feed with its items' details, which are read from the cache only now. */
  whole(): Job<ParsedFeed | undefined>;
}

/** The pages that have been asked for, by cache key or local path. */
type Loads = Map<string, Promise<PageResult>>;

function errorOf(failure: Failure, podcast: Podcast, pageNumber: number, hasCopy: boolean): string {
  const where = pageNumber > 1 ? `Page ${pageNumber} of the feed: ` : '';
  return where + sentenceOf(explain(failure, podcast)) + (hasCopy ? ' Going on from the cached copy.' : '');
}

function moveAdvice(podcast: Podcast, newUrl: string | undefined): string[] {
  if (!newUrl || !('url' in podcast.feed) || withoutLogin(newUrl) === podcast.feed.url) return [];
  return [
    `The feed has moved to ${podcast.private ? displayUrl(newUrl, podcast) : withoutLogin(newUrl)}. Update its URL in the config; the library is kept.`,
  ];
}

/** Reads podcasts' feeds, each page once in a run however many podcasts want it. */
export class Feeds {
  private readonly loads: Loads = new Map();
  private readonly readings = new Map<Podcast, FeedReading>();
  private readonly rereads = new Map<Podcast, Promise<FeedReading>>();

  constructor(
    private readonly driver: Driver,
    private readonly config: Config,
    private readonly hosts: Hosts,
    private readonly options: { offline: boolean; refresh: boolean },
  ) {}

  async readAll(podcasts: Podcast[], subjectOf: (podcast: Podcast) => Subject): Promise<FeedReading[]> {
    const unread = podcasts.filter((podcast) => !this.readings.has(podcast));
    if (unread.length > 0) this.driver.emit({ type: 'phase', phase: 'feeds', jobs: unread.length, bytes: 0 });
    await pLimit(this.config.concurrency).map(unread, async (podcast) => {
      const subject = subjectOf(podcast);
      this.driver.emit({ type: 'step', op: 'fetch', ...subject });
      this.readings.set(podcast, await this.read(podcast, subject, this.loads, this.options.refresh));
      this.driver.emit({ type: 'fetched', ...subject });
    });
    return podcasts.flatMap((podcast) => this.readings.get(podcast) ?? []);
  }

  /** Fetches a feed whole again, whatever was read or cached before. Callers that overlap share one fetch. */
  reread(podcast: Podcast, subject: Subject): Promise<FeedReading> {
    const reading =
      this.rereads.get(podcast) ??
      this.read(podcast, subject, new Map(), true).finally(() => this.rereads.delete(podcast));
    this.rereads.set(podcast, reading);
    return reading;
  }

  private async page(access: FeedAccess, place: Podcast['feed'], loads: Loads): Promise<PageResult> {
    const key = 'url' in place ? cachePath('', place.url, access.client.podcast) : place.path;
    const load =
      loads.get(key) ?? ('url' in place ? loadRemotePage(access, place.url) : loadLocalPage(access, place.path));
    loads.set(key, load);
    const result = await load;
    // A failure reaches those who wait for it now, and is then forgotten.
    if (result.failure) loads.delete(key);
    return result;
  }

  private async read(podcast: Podcast, subject: Subject, loads: Loads, refresh: boolean): Promise<FeedReading> {
    const { driver, config, hosts, options } = this;
    const access = {
      driver,
      subject,
      offline: options.offline,
      refresh,
      cacheFolder: config.cacheFolder,
      client: { podcast, network: config.network, hosts },
    };
    const pages = new Pages();
    const seen = new Set<string>();
    const warnings: string[] = [];
    let error: string | undefined;
    for (let place: Podcast['feed'] | undefined = podcast.feed; place; ) {
      if ('url' in place) seen.add(place.url);
      const { page, failure, movedTo }: PageResult = await this.page(access, place, loads);
      if (failure?.kind === 'not-cached' && 'path' in podcast.feed)
        warnings.push('Its later pages were not read, because of --offline.');
      else if (failure) error ??= errorOf(failure, podcast, pages.count + 1, page !== undefined);
      if (pages.count === 0) warnings.push(...moveAdvice(podcast, movedTo ?? page?.feed.newUrl));
      const next = page && pages.add(page) ? page.feed.nextPage : undefined;
      place = next && !seen.has(next) ? { url: next } : undefined;
      if (place && pages.count === LIMITS.feedPages) {
        error ??= errorOf(
          { kind: 'too-large', what: 'The feed', limit: `${LIMITS.feedPages} pages` },
          podcast,
          1,
          false,
        );
        place = undefined;
      }
    }
    const feed = pages.join();
    return {
      podcast,
      feed,
      error,
      warnings: [...warnings, ...(feed?.warnings ?? [])],
      whole: () => pages.withDetails(),
    };
  }
}
