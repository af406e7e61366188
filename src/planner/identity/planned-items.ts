import type { Item } from '../../feed/feed.js';
import { factsOf, type Ledger } from '../../library/ledger.js';
import type { PodcastPlan } from '../../plan/plan.js';
import type { Reading } from '../input.js';
import { listedIn } from './listed.js';
import { matchItems } from './match.js';

/** Today's item for each episode of a plan or of its history, though guids and tokens may have changed since planning. */
export function itemsFor(
  plan: PodcastPlan,
  { feed, podcast }: Reading,
  ledger: Ledger,
  nowMs: number,
): Map<string, Item> {
  const entries = new Map(ledger.episodesOf(plan.id));
  for (const episode of plan.episodes) {
    // Put last, since the latest entry under a key is tried first.
    entries.delete(episode.id);
    entries.set(episode.id, { ...factsOf(episode), podcast: plan.id, episode: episode.id });
  }
  const { matched } = matchItems(listedIn(feed, podcast), [...entries.values()], nowMs);
  const pairs = [...matched].sort(([, a], [, b]) => Number(Boolean(b.sameAs)) - Number(Boolean(a.sameAs)));
  return new Map(pairs.map(([{ item }, entry]) => [entry.sameAs ?? entry.episode, item]));
}
