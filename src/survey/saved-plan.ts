import type { Config } from '../config/config.js';
import { chooseEnclosure } from '../feed/enclosures.js';
import type { Ledger } from '../library/ledger.js';
import { entryFinder } from '../plan/entries.js';
import { needsContent, type Plan, type PodcastPlan } from '../plan/plan.js';
import { itemsFor } from '../planner/identity/planned-items.js';
import type { FeedReading } from './feeds.js';
import type { Survey, Surveyed } from './survey.js';

// A plan is joined to its feeds again when it is applied later than it was made.

/** Whether a plan leaves out URLs or text that only the feed has. */
export function lacksSecrets(plan: PodcastPlan): boolean {
  return plan.private === true && needsContent(plan);
}

/** Each podcast of a saved plan that has work, with its feed: fetched where secrets are lacking, and otherwise as cached. */
export async function withFeeds(
  { podcasts }: Plan,
  { config, ledger, nowMs }: { config: Config; ledger: Ledger; nowMs: number },
  surveys: { online: Survey; cached: Survey },
): Promise<Map<PodcastPlan, Surveyed>> {
  const podcastOf = entryFinder(config.podcasts);
  const surveyed = new Map<PodcastPlan, Surveyed>();
  async function join(plans: PodcastPlan[], survey: Survey): Promise<void> {
    const configured = plans.flatMap((plan) => {
      const podcast = podcastOf(plan);
      return podcast ? { plan, podcast } : [];
    });
    const readings = await survey.read(configured.map(({ podcast }) => podcast));
    for (const [index, { plan }] of configured.entries()) {
      const reading = readings[index];
      if (reading) surveyed.set(plan, { plan, reading, items: itemsFor(plan, reading, ledger, nowMs) });
    }
  }
  await join(podcasts.filter(lacksSecrets), surveys.online);
  await join(
    podcasts.filter((plan) => !lacksSecrets(plan) && plan.episodes.length > 0),
    surveys.cached,
  );
  return surveyed;
}

/** Today's URL of each episode of a plan, by its id. */
export function linksIn(reading: FeedReading, plan: PodcastPlan, ledger: Ledger, nowMs: number): Map<string, string> {
  const { prefer } = reading.podcast;
  const items = itemsFor(plan, reading, ledger, nowMs);
  return new Map(Array.from(items, ([id, { enclosures }]) => [id, chooseEnclosure(enclosures, prefer).url]));
}
