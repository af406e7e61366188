import { join } from 'node:path';
import type { Config, Podcast } from '../config/config.js';
import { hasEpisodes, historiesByAddress } from '../config/histories.js';
import { downloadPath, WORK_FOLDER } from '../library/layout.js';
import { type EpisodeEntry, factsOf, sameFacts } from '../library/ledger.js';
import type { PodcastPlan } from '../plan/plan.js';
import type { Journal } from '../store/journal.js';
import { ask, type Job } from '../world/job.js';

const withoutPartial = (entry: EpisodeEntry): EpisodeEntry => ({ ...entry, partial: undefined });

/** Notes what the plan learnt from the feed. None of it touches a visible file. */
export function* recordPodcast(journal: Journal, podcast: Podcast, plan: PodcastPlan): Job<void> {
  const before = journal.ledger.podcasts.get(plan.id);
  const entry = {
    ...before,
    podcast: plan.id,
    feed: podcast.feedId,
    name: plan.title,
    firstName: plan.firstName ?? before?.firstName,
    guid: plan.guid ?? before?.guid,
  };
  if (!before || (['feed', 'name', 'firstName', 'guid'] as const).some((key) => before[key] !== entry[key]))
    yield* journal.record(entry);

  const known = journal.ledger.episodesOf(plan.id);
  for (const facts of plan.refreshed ?? []) {
    const episode = known.get(facts.id);
    if (episode && !sameFacts(episode, facts)) yield* journal.record({ ...episode, ...factsOf(facts) });
  }
  for (const id of plan.abandoned ?? []) {
    const episode = known.get(id);
    if (episode?.partial) yield* journal.record(withoutPartial(episode));
  }
}

/** Keeps the podcast's last error for `status`, and clears it after a run with none. */
export function* recordError(journal: Journal, podcastId: string, error: string | undefined): Job<void> {
  const entry = journal.ledger.podcasts.get(podcastId);
  if (entry && entry.error !== error) yield* journal.record({ ...entry, error });
}

/** Removes what no download will go on from. */
export function* sweepWorkFolder(journal: Journal, { library, podcasts }: Config): Job<void> {
  const { ledger } = journal;
  const files = (yield* ask('list', { path: join(library, WORK_FOLDER) })) ?? [];
  if (files.length === 0) return;
  const histories = historiesByAddress(podcasts, ledger);
  const configured = new Set(Array.from(histories.values(), ({ podcast }) => podcast));
  // A podcast that has never been read may yet turn out to be a dropped one at a new address.
  const mayReturn = podcasts.some(
    (podcast) => !hasEpisodes(ledger, histories.get(podcast)) && !histories.get(podcast)?.firstName,
  );
  const wanted = new Set<string>();
  for (const entry of [...ledger.entries()]) {
    if (entry.episode === undefined || !entry.partial) continue;
    if (mayReturn || configured.has(entry.podcast)) wanted.add(downloadPath(entry.podcast, entry.episode));
    else yield* journal.record(withoutPartial(entry));
  }
  for (const { name, kind } of files) {
    if (kind === 'file' && !wanted.has(`${WORK_FOLDER}/${name}`))
      yield* ask('remove', { path: join(library, WORK_FOLDER, name) });
  }
}
