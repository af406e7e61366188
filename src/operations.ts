import { batchesOf } from './apply/batches.js';
import { Executor } from './apply/executor.js';
import type { LookUpLinks } from './apply/links.js';
import { warnIfTooBig } from './apply/space.js';
import type { Config, Podcast } from './config/config.js';
import type { Summary } from './events.js';
import { failureOf } from './failure/failure.js';
import type { Ledger } from './library/ledger.js';
import { Hosts } from './net/hosts.js';
import { type Plan, type PodcastPlan, planOf } from './plan/plan.js';
import { unmatchedElsewhere } from './planner/adoption/unmatched.js';
import type { Purpose } from './planner/content.js';
import { type ListedPodcast, listingOf } from './planner/listing.js';
import type { Journal } from './store/journal.js';
import { loadLedger } from './store/ledger.js';
import { withLockedLibrary } from './store/locked.js';
import { checkMounted } from './store/mount.js';
import { historiesOfOthers, markOf } from './store/other-configs.js';
import { Feeds } from './survey/feeds.js';
import { type MemorySource, Remembering } from './survey/remember.js';
import { lacksSecrets, linksIn, withFeeds } from './survey/saved-plan.js';
import { Survey, type Surveyed } from './survey/survey.js';
import type { Driver } from './world/driver.js';
import { ask, type Job } from './world/job.js';

// The main job, for any World. The command line, the public API and the simulation all come through here.

export { loadConfig } from './config/load.js';

/** Each further plan of a run follows from a doubt that the one before it settled, so few are ever needed. */
const MAX_FOLLOW_UPS = 3;

export interface PlanOptions {
  /** Names, URLs or ids. By default, all. */
  podcasts?: readonly string[] | undefined;
  offline?: boolean | undefined;
  /** Fetch each feed whole, whatever the cache holds. */
  refresh?: boolean | undefined;
  /** Write again each tag that differs from what a download would get today. */
  retag?: boolean | undefined;
  /** The ids of held episodes to fetch anew. */
  again?: readonly string[] | undefined;
}

export interface ApplyOptions extends PlanOptions {
  plan?: Plan | undefined;
}

interface ReadOptions extends PlanOptions {
  /** Reading the feeds is no part of the run that the user asked for, and gives no events. */
  silent?: boolean;
}

export function* readLedger(config: Config): Job<Ledger> {
  yield* checkMounted(config);
  return (yield* loadLedger(config.library)).ledger;
}

function feedsOf(
  driver: Driver,
  config: Config,
  { offline = false, refresh = false, silent = false }: ReadOptions,
  hosts = new Hosts(),
): Feeds {
  return new Feeds(driver, config, hosts, { offline, refresh, silent });
}

export function surveyOf(driver: Driver, config: Config, ledger: Ledger, options: ReadOptions = {}): Survey {
  return new Survey(driver, config, ledger, feedsOf(driver, config, options), options);
}

async function planEach<T>(podcasts: T[], planOne: (each: T) => Promise<PodcastPlan> | PodcastPlan): Promise<Plan> {
  const plans: PodcastPlan[] = [];
  for (const each of podcasts) plans.push(await planOne(each));
  return planOf(plans);
}

/** The plan as it may be shown and saved. */
export async function makePlan(
  driver: Driver,
  config: Config,
  options: PlanOptions = {},
  purpose?: Purpose,
): Promise<Plan> {
  const survey = surveyOf(driver, config, await driver.run(readLedger(config)), options);
  const surveyed = await survey.plan(await survey.read(await survey.chosen(options.podcasts)));
  const plan = await planEach(surveyed, (each) => (each.plan.private ? each.plan : survey.filled(each, purpose)));
  await driver.run(warnIfTooBig(config.library, plan));
  return { ...plan, unmatched: unmatchedElsewhere(surveyed) };
}

/** The audio that adoption leaves, as far as the cached feeds tell: by podcast id, and in no podcast's folder. */
export async function listUnmatched(driver: Driver, config: Config, ledger: Ledger, podcasts: Podcast[]) {
  const survey = surveyOf(driver, config, ledger, { offline: true });
  const readings = await survey.read(podcasts);
  // Before its feed has been read, none of a podcast's files has been tried.
  const surveyed = await survey.plan(readings.filter(({ feed, podcast }) => feed || podcast.paused));
  const byPodcast = new Map(surveyed.map(({ plan }) => [plan.id, plan.unmatched]));
  return { byPodcast, elsewhere: unmatchedElsewhere(surveyed) };
}

/** Every episode with its state. A paused podcast's come from the cache. */
export async function listEpisodes(
  driver: Driver,
  config: Config,
  options: PlanOptions = {},
): Promise<ListedPodcast[]> {
  const survey = surveyOf(driver, config, await driver.run(readLedger(config)), options);
  const podcasts = await survey.chosen(options.podcasts);
  const paused = podcasts.filter((podcast) => podcast.paused);
  const cached = await feedsOf(driver, config, { offline: true, silent: true }).readAll(paused, (podcast) =>
    survey.subjectOf(podcast),
  );
  const readings = (await survey.read(podcasts)).map(
    (reading) => cached.find(({ podcast, feed }) => feed && podcast === reading.podcast) ?? reading,
  );
  const listed: ListedPodcast[] = [];
  await survey.plan(readings, (planned) => listed.push(listingOf(planned)));
  return listed;
}

/** One run under the library's lock. */
class Applying {
  private readonly hosts = new Hosts();
  private readonly feeds: Feeds;
  private readonly survey: Survey;

  constructor(
    private readonly driver: Driver,
    private readonly config: Config,
    private readonly journal: Journal,
    private readonly options: ApplyOptions,
  ) {
    this.feeds = feedsOf(driver, config, options, this.hosts);
    this.survey = new Survey(driver, config, journal.ledger, this.feeds, options);
  }

  async run(lockPath: string): Promise<Summary> {
    const { driver, config, journal, hosts, options, lookUpLinks } = this;
    const isFresh = !options.plan;
    const { batches, sources } = await this.start();
    const mark = await driver.run(markOf(config));
    const others = await driver.run(historiesOfOthers(config, journal.ledger));
    const again = new Set(options.again);
    const executor = new Executor({ driver, config, journal, hosts, lockPath, mark, others, again, lookUpLinks });
    const remembering = new Remembering(driver, config, journal, sources);
    const sourceOf = new Map(sources.map((source) => [source.podcastId, source]));

    let rejoined = await executor.carryOut(batches, async (batch) => {
      const { podcasts } = await planEach(batch, (plan) => {
        const source = isFresh && !plan.refused && sourceOf.get(plan.id);
        return source ? this.survey.filled({ ...source, plan }) : plan;
      });
      await remembering.before(podcasts);
      return podcasts;
    });
    for (let round = 0; isFresh && round < MAX_FOLLOW_UPS && rejoined.size > 0 && !driver.interrupted; round++) {
      const followUp = await this.planAgain(sources.filter(({ podcastId }) => rejoined.has(podcastId)));
      rejoined = await executor.carryOut([followUp.podcasts], async (batch) => batch);
    }
    await remembering.after(isFresh ? executor.fetchCover : undefined);
    return executor.finish({ isFresh });
  }

  /** Only the batches hold the plan afterwards, so that each part of it is freed once it is done. */
  private async start(): Promise<{ batches: PodcastPlan[][]; sources: MemorySource[] }> {
    const { driver, config, options } = this;
    const { plan, surveyed } = await (options.plan ? this.rejoin(options.plan) : this.planAfresh());
    await driver.run(warnIfTooBig(config.library, plan));
    const sources = surveyed
      .filter((each) => !each.plan.refused)
      .map(({ plan: { id }, reading, items }) => ({ podcastId: id, reading, items }));
    return { batches: batchesOf(plan.podcasts), sources };
  }

  private async planAfresh(): Promise<{ plan: Plan; surveyed: Surveyed[] }> {
    const { survey, options } = this;
    const surveyed = await survey.plan(await survey.read(await survey.chosen(options.podcasts)));
    return { plan: planOf(surveyed.map(({ plan }) => plan)), surveyed };
  }

  /** Plans podcasts again from the feeds that were read, now that the ledger knows which episodes are one. */
  private async planAgain(sources: MemorySource[]): Promise<Plan> {
    const { driver, config, journal, feeds, options } = this;
    const survey = new Survey(driver, config, journal.ledger, feeds, { retag: options.retag });
    const surveyed = await survey.plan(sources.map(({ reading }) => reading));
    for (const [index, source] of sources.entries()) source.items = surveyed[index]?.items ?? source.items;
    return planEach(surveyed, (each) => survey.filled(each));
  }

  private async rejoin(saved: Plan): Promise<{ plan: Plan; surveyed: Surveyed[] }> {
    const { driver, config, journal, survey } = this;
    const known = { config, ledger: journal.ledger, nowMs: await driver.run(ask('now')) };
    const cached = surveyOf(driver, config, journal.ledger, { offline: true, silent: true });
    const joined = await withFeeds(saved, known, { online: survey, cached });
    const plan = await planEach(saved.podcasts, (each) => {
      const found = lacksSecrets(each) && joined.get(each);
      return found ? survey.filled({ ...found, plan: { ...each, error: found.reading.error ?? each.error } }) : each;
    });
    return { plan, surveyed: [...joined.values()] };
  }

  private readonly lookUpLinks: LookUpLinks = async (plan, podcast) => {
    const reading = await this.feeds.reread(podcast, this.survey.subjectOf(podcast));
    return linksIn(reading, plan, this.journal.ledger, await this.driver.run(ask('now')));
  };
}

/** Applies the given plan or, under the same lock, a fresh one. */
export async function applyPlan(driver: Driver, config: Config, options: ApplyOptions = {}): Promise<Summary> {
  const summary = await withLockedLibrary(driver, config, (journal, lockPath) =>
    new Applying(driver, config, journal, options).run(lockPath),
  ).catch((error: unknown) => {
    if (failureOf(error).kind !== 'interrupted') throw error;
    return { done: 0, skipped: 0, failed: 0, removed: 0, remaining: 0, downloadedBytes: 0, interrupted: true };
  });
  driver.emit({ type: 'summary', ...summary });
  return summary;
}
