import { join } from 'node:path';
import type { Podcast } from '../config/config.js';
import { claimHistories, hasEpisodes, selectionHashOf } from '../config/histories.js';
import { isInFuture, isZeroDate } from '../config/selection.js';
import { downloadPath, WORK_FOLDER } from '../library/layout.js';
import {
  type EpisodeEntry,
  type Facts,
  factsOf,
  type PodcastEntry,
  type SelectionFacts,
  sameFacts,
  selectionFactsOf,
} from '../library/ledger.js';
import { hasPlannedLayout } from '../plan/entries.js';
import type { PodcastPlan } from '../plan/plan.js';
import type { Journal } from '../store/journal.js';
import { configPathOf } from '../store/other-configs.js';
import { ask, type Job } from '../world/job.js';
import type { Run } from './task/task.js';

// What a run notes in the ledger beside its steps. None of it touches a visible file.

const withoutPartial = (entry: EpisodeEntry): EpisodeEntry => ({ ...entry, partial: undefined });
const isSameJson = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);

function* updatePodcast(journal: Journal, entry: PodcastEntry | undefined, change: Partial<PodcastEntry>): Job<void> {
  if (entry && !isSameJson(entry, { ...entry, ...change })) yield* journal.record({ ...entry, ...change });
}

/** The facts that a held episode was fetched with, if today's differ. One that was unknown or absurd then is taken from today. */
function originalOf(entry: EpisodeEntry, today: Facts, nowMs: number): SelectionFacts | undefined {
  if (!entry.audio) return undefined;
  const first = entry.original ?? entry;
  const original = {
    title: first.title,
    date: isZeroDate(first) || isInFuture(first, nowMs) ? today.date : first.date,
    season: first.season ?? today.season,
    type: first.type ?? today.type,
    seconds: first.seconds ?? today.seconds,
  };
  return isSameJson(original, selectionFactsOf(today)) ? undefined : original;
}

function* recordEpisodes(journal: Journal, plan: PodcastPlan): Job<void> {
  const { refreshed = [], declined = [], abandoned = [] } = plan;
  const known = journal.ledger.episodesOf(plan.id);
  const nowMs = refreshed.length > 0 ? yield* ask('now') : 0;
  const changed = new Map<string, EpisodeEntry>();
  const current = (id: string) => changed.get(id) ?? known.get(id);
  for (const { id, ...facts } of refreshed) {
    const entry = known.get(id);
    if (entry && sameFacts(entry, facts)) continue;
    const original = entry && originalOf(entry, facts, nowMs);
    changed.set(id, { ...entry, podcast: plan.id, episode: id, ...factsOf(facts), original });
  }
  for (const { id, ...facts } of declined) {
    const entry = current(id) ?? { podcast: plan.id, episode: id, ...factsOf(facts) };
    if (!entry.audio && !entry.declined) changed.set(id, { ...entry, declined: true });
  }
  for (const entry of abandoned.map(current)) if (entry?.partial) changed.set(entry.episode, withoutPartial(entry));
  yield* journal.record([...changed.values()]);
}

/** Notes what the plan learnt from the feed, and that the history is now this config entry's. */
export function* recordPodcast({ journal, mark, others }: Run, podcast: Podcast, plan: PodcastPlan): Job<void> {
  const before = journal.ledger.podcasts.get(plan.id);
  const named = {
    feed: podcast.feedId,
    name: plan.title,
    firstName: plan.firstName ?? before?.firstName,
    guid: plan.guid ?? before?.guid,
    layout: plan.layout,
  };
  // A plan from before the entry was renamed does not show that this entry is the history's.
  const settings = hasPlannedLayout(podcast, plan) && { selection: selectionHashOf(podcast), prunes: podcast.prune };
  // A container has a new host name each time, which is no reason to write.
  const config = before?.config?.path === mark.path ? before.config : mark;
  const owned = { ...named, ...settings, config, left: undefined };
  if (!before) yield* journal.record({ podcast: plan.id, ...owned });
  else if (!others.has(plan.id)) yield* updatePodcast(journal, before, owned);
  yield* recordEpisodes(journal, plan);
}

/** A podcast's first error in a run, which `status` shows. */
export interface LastError {
  error: string;
  errorEpisode?: string | undefined;
}

/** Keeps the podcast's last error, and clears it after a run with none. */
export function recordError(journal: Journal, podcastId: string, last: LastError | undefined): Job<void> {
  const change = { error: last?.error, errorEpisode: last?.errorEpisode };
  return updatePodcast(journal, journal.ledger.podcasts.get(podcastId), change);
}

/** Notes that the library has been searched for what the ledger lost of a podcast. */
export function recordSearched(journal: Journal, podcastId: string): Job<void> {
  return updatePodcast(journal, journal.ledger.podcasts.get(podcastId), { incomplete: undefined });
}

/** The histories that this config once had and has no more. */
function leftBy({ journal: { ledger }, config, others }: Run): { left: PodcastEntry[]; mayReturn: boolean } {
  const { sure, contested } = claimHistories(config.podcasts, ledger, others);
  const claimed = new Set([...sure.values(), ...[...contested.values()].flat()]);
  const ownPath = configPathOf(config);
  const left = [...ledger.podcasts.values()].filter(
    (history) => history.config?.path === ownPath && !claimed.has(history),
  );
  // A podcast that has never been read may yet turn out to be one of those at a new address.
  const isUnread = (podcast: Podcast) => !hasEpisodes(ledger, sure.get(podcast)) && !sure.get(podcast)?.firstName;
  return { left, mayReturn: config.podcasts.some(isUnread) };
}

/** Notes which podcasts were taken out of the config, and gives up their partial downloads. Another config's stay. */
export function* recordDepartures(run: Run): Job<void> {
  const { journal } = run;
  const { left, mayReturn } = leftBy(run);
  for (const history of left) {
    yield* updatePodcast(journal, history, { left: true });
    const partials = [...journal.ledger.episodesOf(history.podcast).values()].filter(({ partial }) => partial);
    if (!mayReturn) yield* journal.record(partials.map(withoutPartial));
  }
}

/** Removes what no download will go on from. */
export function* sweepWorkFolder({ journal, config: { library } }: Run): Job<void> {
  const files = (yield* ask('list', { path: join(library, WORK_FOLDER) })) ?? [];
  if (files.length === 0) return;
  const wanted = new Set<string>();
  for (const entry of journal.ledger.entries()) {
    if (entry.episode !== undefined && entry.partial) wanted.add(downloadPath(entry.podcast, entry.episode));
  }
  for (const { name, kind } of files) {
    if (kind === 'file' && !wanted.has(`${WORK_FOLDER}/${name}`))
      yield* ask('remove', { path: join(library, WORK_FOLDER, name) });
  }
}
