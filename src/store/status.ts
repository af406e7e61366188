import { join } from 'node:path';
import type { Config, Podcast } from '../config/config.js';
import { selectionHashOf } from '../config/histories.js';
import { downloadPath } from '../library/layout.js';
import { type EpisodeEntry, type Ledger, type PodcastEntry, timeOf } from '../library/ledger.js';
import { sum } from '../text/quantity.js';
import { ask, type Job } from '../world/job.js';
import { expiryOf, filesIn, listBins } from './trash.js';

export interface PodcastStatus {
  id: string;
  title: string;
  /** False for one that was dropped from the config, and whose files remain. */
  configured: boolean;
  paused: boolean;
  episodes: number;
  bytes: number;
  newest: { title: string; date: string | null } | null;
  partial: { episodes: number; bytes: number };
  /** How many of its episodes the feed no longer offers. */
  onlyHere: number;
  /** How many of its episodes can come back from the trash. */
  trashed: number;
  lastError: string | null;
}

export interface TrashStatus {
  files: number;
  bytes: number;
  /** When the first of them is due to go. */
  nextExpiry: string | null;
}

export interface Status {
  library: string;
  podcasts: PodcastStatus[];
  trash: TrashStatus;
}

/** The last run's error, unless the config has since dealt with it. */
function standingError(history: PodcastEntry | undefined, podcast: Podcast | undefined): string | null {
  if (!history?.error || !podcast || podcast.paused) return null;
  const { error, errorEpisode, selection } = history;
  const isDealtWith =
    errorEpisode !== undefined && (podcast.skip.has(errorEpisode) || selection !== selectionHashOf(podcast));
  return isDealtWith ? null : error;
}

/** What the disk holds of one podcast. `podcast` is its entry in the config, if it still has one. */
export function* statusOf(
  library: string,
  ledger: Ledger,
  { id, title, podcast }: { id: string; title: string; podcast?: Podcast | undefined },
): Job<PodcastStatus> {
  function* present(pathOf: (entry: EpisodeEntry) => string | undefined): Job<{ entry: EpisodeEntry; size: number }[]> {
    const found = [];
    for (const entry of ledger.episodesOf(id).values()) {
      const path = pathOf(entry);
      const info = path === undefined ? null : yield* ask('stat', { path: join(library, path) });
      if (info) found.push({ entry, size: info.size });
    }
    return found;
  }
  const held = yield* present(({ audio }) => audio?.path);
  const partial = yield* present((entry) => entry.partial && downloadPath(id, entry.episode));
  const trashed = yield* present((entry) => (entry.audio ? undefined : entry.trashed?.audio?.place));
  const newest = held.toSorted((a, b) => timeOf(b.entry) - timeOf(a.entry))[0]?.entry;
  return {
    id,
    title,
    configured: podcast !== undefined,
    paused: podcast?.paused ?? false,
    episodes: held.length,
    bytes: sum(held, ({ size }) => size),
    newest: newest ? { title: newest.title, date: newest.date ?? null } : null,
    partial: { episodes: partial.length, bytes: sum(partial, ({ size }) => size) },
    onlyHere: held.filter(({ entry }) => entry.dropped).length,
    trashed: trashed.length,
    lastError: standingError(ledger.podcasts.get(id), podcast),
  };
}

export function* trashStatusOf(config: Config): Job<TrashStatus> {
  const status = { files: 0, bytes: 0 };
  let nextExpiryMs = Number.POSITIVE_INFINITY;
  for (const bin of yield* listBins(config)) {
    const files = yield* filesIn(config, bin);
    status.files += files.length;
    status.bytes += sum(files, ({ size }) => size);
    if (files.length > 0) nextExpiryMs = Math.min(nextExpiryMs, expiryOf(bin, config));
  }
  return { ...status, nextExpiry: new Date(nextExpiryMs).toJSON() };
}
