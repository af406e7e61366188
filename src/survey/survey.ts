import type { Config, Podcast } from '../config/config.js';
import { historiesByAddress } from '../config/histories.js';
import type { Subject } from '../events.js';
import { explain, sentenceOf } from '../failure/explain.js';
import { Failed } from '../failure/failure.js';
import type { Ledger, PodcastEntry } from '../library/ledger.js';
import { folderOf } from '../library/names.js';
import { needsContent, type Plan, type PodcastPlan, planOf } from '../plan/plan.js';
import type { Scene } from '../planner/draft.js';
import { Evidence } from '../planner/evidence.js';
import { Owners } from '../planner/owners.js';
import { planShow } from '../planner/planner.js';
import { labelOf, settleShows } from '../planner/shows.js';
import { hideSecrets } from '../text/safe.js';
import type { Driver } from '../world/driver.js';
import { ask, attempt } from '../world/job.js';
import { choose, exactMatches, type Named } from './choose.js';
import { untilDecided } from './evidence.js';
import type { FeedReading, Feeds } from './feeds.js';

/** Gathers what the planner needs: the feeds, and as much of the disk as it asks about. */
export class Survey {
  private readonly histories: Map<Podcast, PodcastEntry>;

  constructor(
    private readonly driver: Driver,
    private readonly config: Config,
    private readonly ledger: Ledger,
    private readonly feeds: Feeds,
  ) {
    this.histories = historiesByAddress(config.podcasts, ledger);
  }

  /** The plan as it may be shown and saved. `words` names the podcasts to plan; none means all. */
  async plan(words: readonly string[]): Promise<Plan> {
    const { driver, config, ledger, histories } = this;
    const readings = await this.read(await this.chosen(words));
    const disk = new Evidence();
    const owners = new Owners(
      ledger,
      disk,
      new Set(config.podcasts.map((podcast) => this.subjectOf(podcast).podcastId)),
    );
    const scene: Scene = { nowMs: await driver.run(ask('now')), ledger, disk, owners };
    const decide = <T>(folders: string[], rule: () => T | undefined) =>
      driver.run(untilDecided(config.library, disk, new Set(folders), rule));

    const shows = await decide([], () => settleShows(readings, config.podcasts, histories, scene));
    for (const show of shows) owners.shows.set(show.id, show);
    const podcasts: PodcastPlan[] = [];
    for (const [index, show] of shows.entries()) {
      if (driver.interrupted) throw new Failed({ kind: 'interrupted' });
      const folders = [...ledger.episodesOf(show.id).values()].flatMap(({ audio }) =>
        audio ? [folderOf(audio.path)] : [],
      );
      const plan = await decide(folders, () => planShow(show, scene));
      podcasts.push(show.podcast.private ? plan : await this.withContent(plan, readings[index]));
    }
    return planOf(podcasts);
  }

  /** Fills in what a plan leaves out about private podcasts. The result must never be shown. */
  async withSecrets(plan: Plan): Promise<Plan> {
    const podcastOf = ({ id, source = id }: PodcastPlan) =>
      this.config.podcasts.find((podcast) => podcast.source === source);
    const lacking = plan.podcasts.filter((each) => each.private && needsContent(each));
    const readings = await this.read(lacking.flatMap((each) => podcastOf(each) ?? []));
    const podcasts: PodcastPlan[] = [];
    for (const each of plan.podcasts) {
      const reading = lacking.includes(each) ? readings.find(({ podcast }) => podcast === podcastOf(each)) : undefined;
      podcasts.push(reading ? await this.withContent({ ...each, error: reading.error ?? each.error }, reading) : each);
    }
    return planOf(podcasts);
  }

  /** Every podcast with its name. A feed is read only for a podcast that has no name yet. */
  async named(): Promise<Named[]> {
    const nameless = this.config.podcasts.filter((podcast) => !podcast.name && !this.histories.get(podcast)?.firstName);
    const titles = new Map(
      (await this.read(nameless)).map(({ podcast, feed }) => [
        podcast,
        feed && hideSecrets(feed.title, podcast.secrets),
      ]),
    );
    return this.config.podcasts.map((podcast) => this.nameOf(podcast, titles.get(podcast)));
  }

  private nameOf(podcast: Podcast, feedTitle?: string): Named {
    const history = this.histories.get(podcast);
    return { podcast, id: history?.podcast, name: feedTitle ?? labelOf(podcast, history) };
  }

  private subjectOf(podcast: Podcast): Subject {
    const history = this.histories.get(podcast);
    return { podcast: labelOf(podcast, history), podcastId: history?.podcast ?? podcast.source };
  }

  private read(podcasts: Podcast[]): Promise<FeedReading[]> {
    return this.feeds.readAll(podcasts, (podcast) => this.subjectOf(podcast));
  }

  private async chosen(words: readonly string[]): Promise<Podcast[]> {
    const { podcasts } = this.config;
    if (words.length === 0) return podcasts;
    const known = podcasts.map((podcast) => this.nameOf(podcast));
    const named = words.every((word) => exactMatches(word, known).length > 0) ? known : await this.named();
    const chosen = new Set(words.flatMap((word) => choose(word, named)).map(({ podcast }) => podcast));
    return podcasts.filter((podcast) => chosen.has(podcast));
  }

  private async withContent(plan: PodcastPlan, reading: FeedReading | undefined): Promise<PodcastPlan> {
    if (!reading || !needsContent(plan)) return plan;
    const { value, failure } = await this.driver.run(attempt(reading.whole()));
    // HTML and its entities are loaded only when there are notes to read.
    if (value) return (await import('../planner/content.js')).withContent(plan, reading.podcast, value);
    const error = failure ? sentenceOf(explain(failure, reading.podcast)) : reading.error;
    return { ...plan, error, episodes: [], steps: undefined };
  }
}
