import type { Config, Podcast } from '../config/config.js';
import { hiderOf } from '../config/hiding.js';
import { claimHistories, historiesByAddress } from '../config/histories.js';
import type { Subject } from '../events.js';
import { explain, sentenceOf } from '../failure/explain.js';
import { Failed, failureOf } from '../failure/failure.js';
import type { Item } from '../feed/feed.js';
import type { Ledger, PodcastEntry } from '../library/ledger.js';
import { folderOf } from '../library/names.js';
import { needsContent, type PodcastPlan } from '../plan/plan.js';
import type { Foreign } from '../planner/adoption/foreign.js';
import type { Purpose } from '../planner/content.js';
import type { Placed } from '../planner/episode.js';
import { Evidence, type Planning, withEvidence } from '../planner/evidence.js';
import { labelOf, settlePodcasts } from '../planner/histories/settle.js';
import type { LibraryInput, Settled } from '../planner/input.js';
import { refusedPlanOf } from '../planner/output.js';
import { Owners } from '../planner/owners.js';
import { type Planned, planPodcast } from '../planner/planner.js';
import { historiesOfOthers } from '../store/other-configs.js';
import type { Driver } from '../world/driver.js';
import { ask } from '../world/job.js';
import { choose, exactMatches, type Named } from './choose.js';
import { untilDecided } from './evidence.js';
import type { FeedReading, Feeds } from './feeds.js';

export interface SurveyOptions {
  retag?: boolean | undefined;
  again?: readonly string[] | undefined;
}

/** One podcast's plan, with the feed that it was made from. */
export interface Surveyed {
  plan: PodcastPlan;
  reading: FeedReading;
  /** The item of each episode that the library holds or gets. */
  items: ReadonlyMap<string, Item>;
  foreign?: Foreign | undefined;
}

/** A paused podcast sends no request. */
export function unread(podcast: Podcast): FeedReading {
  // biome-ignore lint/correctness/useYield: a job with nothing to wait for
  function* whole() {
    return undefined;
  }
  return { podcast, feed: undefined, error: undefined, warnings: [], whole };
}

function itemsOf(episodes: Placed[]): Map<string, Item> {
  const items = new Map<string, Item>();
  for (const { id, item, path } of episodes) if (item && path) items.set(id, item);
  return items;
}

/** Gathers what the planner needs: the feeds, and as much of the disk as it asks about. */
export class Survey {
  private readonly histories: Map<Podcast, PodcastEntry>;

  constructor(
    private readonly driver: Driver,
    private readonly config: Config,
    private readonly ledger: Ledger,
    private readonly feeds: Feeds,
    private readonly options: SurveyOptions = {},
  ) {
    this.histories = historiesByAddress(config.podcasts, ledger);
  }

  /** The podcasts that these words name; none means all. */
  async chosen(words: readonly string[] = []): Promise<Podcast[]> {
    const { podcasts } = this.config;
    if (words.length === 0) return podcasts;
    const known = podcasts.map((podcast) => this.nameOf(podcast));
    const named = words.every((word) => exactMatches(word, known).length > 0) ? known : await this.named();
    const chosen = new Set(words.flatMap((word) => choose(word, named)).map(({ podcast }) => podcast));
    return podcasts.filter((podcast) => chosen.has(podcast));
  }

  /** Every podcast with its name. A feed is read only for a podcast that has no name yet. */
  async named(): Promise<Named[]> {
    const nameless = this.config.podcasts.filter((podcast) => !podcast.name && !this.histories.get(podcast)?.firstName);
    const readings = await this.read(nameless);
    const titles = new Map(readings.map(({ podcast, feed }) => [podcast, feed && hiderOf(podcast, feed)(feed.title)]));
    return this.config.podcasts.map((podcast) => this.nameOf(podcast, titles.get(podcast)));
  }

  async read(podcasts: Podcast[]): Promise<FeedReading[]> {
    const active = podcasts.filter(({ paused }) => !paused);
    const readings = await this.feeds.readAll(active, (podcast) => this.subjectOf(podcast));
    const byPodcast = new Map(readings.map((reading) => [reading.podcast, reading]));
    return podcasts.map((podcast) => byPodcast.get(podcast) ?? unread(podcast));
  }

  /** Plans each podcast in turn. The plans hold no URL or notes yet. `look` sees every episode as the planner left it. */
  async plan(readings: FeedReading[], look?: (planned: Planned) => void): Promise<Surveyed[]> {
    const { driver, config, ledger } = this;
    const disk = new Evidence();
    const configuredIds = new Set(config.podcasts.map((podcast) => this.subjectOf(podcast).podcastId));
    const library: LibraryInput = {
      nowMs: await driver.run(ask('now')),
      ledger,
      disk,
      owners: new Owners(ledger, disk, configuredIds),
      others: await driver.run(historiesOfOthers(config, ledger)),
    };
    const claims = claimHistories(config.podcasts, ledger, library.others);
    const settling = withEvidence(disk, () => settlePodcasts(readings, config.podcasts, claims, library));
    const settled = await this.decide(disk, [], settling);
    for (const each of settled) if (!each.refusal) library.owners.planned.set(each.id, each);

    const adopters = settled.filter(({ podcast, refusal }) => podcast.adopt && !refusal);
    const loader = adopters.length > 0 ? await import('../migrate/load.js') : undefined;
    const foreigns = loader && (await driver.run(loader.loadForeign(config, ledger, adopters)));

    const surveyed: Surveyed[] = [];
    for (const [index, reading] of readings.entries()) {
      if (driver.interrupted) throw new Failed({ kind: 'interrupted' });
      const each = settled[index];
      if (!each) continue;
      const foreign = foreigns?.get(each.id);
      const planned = await this.planOne({ ...each, foreign }, reading, library);
      look?.(planned);
      surveyed.push({ plan: planned.plan, reading, items: itemsOf(planned.episodes), foreign });
    }
    return surveyed;
  }

  /** A plan with the URLs and the text that its steps need. For a private podcast, the result must never be shown. */
  async filled({ plan, reading, items }: Surveyed, purpose: Purpose = 'apply'): Promise<PodcastPlan> {
    if (!needsContent(plan)) return plan;
    // HTML and its entities are loaded only when there are notes to read.
    const { fillPlan } = await import('./contents.js');
    return this.driver.run(fillPlan(this.config.library, this.ledger, plan, reading, items, purpose));
  }

  subjectOf(podcast: Podcast): Subject {
    const history = this.histories.get(podcast);
    return { podcast: labelOf(podcast, history), podcastId: history?.podcast ?? podcast.source };
  }

  private async planOne(
    settled: Settled & Pick<Surveyed, 'foreign'>,
    reading: FeedReading,
    library: LibraryInput,
  ): Promise<Planned> {
    const { driver, config, ledger, options } = this;
    const refused = (error: string) => ({ plan: refusedPlanOf(settled, error), episodes: [] });
    const refusal = settled.refusal ?? settled.foreign?.error;
    if (refusal) return refused(refusal);
    const { disk } = library;
    const contents = options.retag
      ? await driver.run((await import('./contents.js')).loadContents(config.library, ledger, settled.id, reading))
      : undefined;
    const input = { ...library, ...settled, contents, again: new Set(options.again), matches: disk.matches };
    const folders = Array.from(ledger.episodesOf(settled.id).values(), ({ audio }) => audio && folderOf(audio.path));
    try {
      return await this.decide(
        disk,
        folders.filter((folder) => folder !== undefined),
        planPodcast(input),
      );
    } catch (error) {
      // A pattern that is too slow costs only its own podcast.
      const failure = failureOf(error);
      if (failure.kind !== 'refused') throw error;
      return refused(sentenceOf(explain(failure, settled.podcast)));
    }
  }

  private decide<T>(disk: Evidence, ourFolders: string[], planning: Planning<T>): Promise<T> {
    return this.driver.run(untilDecided(this.config.library, disk, new Set(ourFolders), planning));
  }

  private nameOf(podcast: Podcast, feedTitle?: string): Named {
    const history = this.histories.get(podcast);
    return { podcast, id: history?.podcast, name: feedTitle ?? labelOf(podcast, history) };
  }
}
