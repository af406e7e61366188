import type { Config, Podcast } from '../config/config.js';
import type { Listener, Subject } from '../events.js';
import { displayUrl, explain, sentenceOf } from '../failure/explain.js';
import { Failed, type Failure, isHostsDoing } from '../failure/failure.js';
import { LIMITS } from '../limits.js';
import type { Hosts } from '../net/hosts.js';
import { runQueue } from '../net/queue.js';
import type { FeedWithDetails } from '../planner/contents.js';
import type { Reading } from '../planner/input.js';
import { withoutLogin } from '../text/url.js';
import type { Driver, OnStandBy } from '../world/driver.js';
import type { Job } from '../world/job.js';
import { cacheName } from './feed-cache.js';
import { loadLocalPage, loadRemotePage, type PageResult } from './feed-page.js';
import { type Page, Pages } from './pages.js';

/** Checking a feed is mostly waiting for a far host to say that nothing has changed. */
const CHECKS_AT_ONCE = 128;

export interface FeedReading extends Reading {
  /** The feed with its items' details, which are read from the cache only now. */
  whole(): Job<FeedWithDetails | undefined>;
}

/** The pages that have been asked for, by cache key or local path. */
type Loads = Map<string, Promise<PageResult>>;

/** How one podcast's feed is to be read. */
interface Manner {
  subject: Subject;
  loads: Loads;
  refresh: boolean;
  /** How many requests the run may have open meanwhile. */
  concurrency: number;
  onStandBy?: OnStandBy;
}

function errorOf(failure: Failure, podcast: Podcast, pageNumber: number, hasCopy: boolean): string {
  const where = pageNumber > 1 ? `Page ${pageNumber} of the feed: ` : '';
  const sentences = [where + sentenceOf(explain(failure, podcast))];
  if (pageNumber === 1 && isHostsDoing(failure)) {
    sentences.push('If the feed is gone for good, give it `paused: true` in the config, or run `seance remove`.');
  }
  if (hasCopy) sentences.push('Going on from the cached copy.');
  return sentences.join(' ');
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
  /** The one page that may keep its details in memory. */
  private latest: Page | undefined;

  constructor(
    private readonly driver: Driver,
    private readonly config: Config,
    private readonly hosts: Hosts,
    private readonly options: { offline: boolean; refresh: boolean; silent: boolean },
  ) {}

  async readAll(podcasts: Podcast[], subjectOf: (podcast: Podcast) => Subject): Promise<FeedReading[]> {
    const unread = podcasts.filter((podcast) => !this.readings.has(podcast));
    const emit: Listener = this.options.silent ? () => {} : this.driver.emit;
    if (unread.length > 0) emit({ type: 'phase', phase: 'feeds', jobs: unread.length, bytes: 0 });
    const { driver, config, loads } = this;
    const concurrency = config.isConcurrencySet ? config.concurrency : CHECKS_AT_ONCE;
    const check = async (podcast: Podcast, onStandBy: OnStandBy) => {
      const subject = subjectOf(podcast);
      emit({ type: 'step', op: 'fetch', ...subject });
      const manner = { subject, loads, refresh: this.options.refresh, concurrency, onStandBy };
      this.readings.set(podcast, await this.read(podcast, manner));
      emit({ type: 'fetched', ...subject });
    };
    const urlOf = ({ feed }: Podcast) => ('url' in feed ? feed.url : undefined);
    await runQueue(unread, check, { driver, concurrency, urlOf, groupOf: (podcast) => podcast });
    if (driver.interrupted) throw new Failed({ kind: 'interrupted' });
    return podcasts.flatMap((podcast) => this.readings.get(podcast) ?? []);
  }

  /** Fetches a feed whole again, whatever was read or cached before. Callers that overlap share one fetch. */
  reread(podcast: Podcast, subject: Subject): Promise<FeedReading> {
    const manner = { subject, loads: new Map(), refresh: true, concurrency: this.config.concurrency };
    const reading = this.rereads.get(podcast) ?? this.read(podcast, manner).finally(() => this.rereads.delete(podcast));
    this.rereads.set(podcast, reading);
    return reading;
  }

  private async page(podcast: Podcast, place: Podcast['feed'], manner: Manner): Promise<PageResult> {
    const { driver, config, hosts, options } = this;
    const { subject, loads, refresh, concurrency, onStandBy } = manner;
    const client = { podcast, network: config.network, hosts, concurrency };
    const access = { client, cacheFolder: config.cacheFolder, offline: options.offline, refresh };
    const key = 'url' in place ? cacheName(place.url, podcast) : place.path;
    const job = 'url' in place ? loadRemotePage(access, place.url) : loadLocalPage(access, place.path);
    const load = loads.get(key) ?? driver.run(job, subject, onStandBy);
    loads.set(key, load);
    const result = await load;
    // A failure reaches those who wait for it now, and is then forgotten.
    if (result.failure) loads.delete(key);
    if (result.page !== this.latest) this.latest?.lighten?.();
    this.latest = result.page;
    return result;
  }

  private async read(podcast: Podcast, manner: Manner): Promise<FeedReading> {
    const pages = new Pages();
    const seen = new Set<string>();
    const warnings: string[] = [];
    let error: string | undefined;
    for (let place: Podcast['feed'] | undefined = podcast.feed; place; ) {
      if ('url' in place) seen.add(place.url);
      const { page, failure, movedTo }: PageResult = await this.page(podcast, place, manner);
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
