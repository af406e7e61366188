import { join } from 'node:path';
import { downloadPath } from '../library/layout.js';
import type { EpisodeEntry, Ledger } from '../library/ledger.js';
import { timeOf } from '../library/ledger.js';
import { ask, type Job } from '../world/job.js';

export interface PodcastStatus {
  id: string;
  title: string;
  /** False for one that was dropped from the config, and whose files remain. */
  configured: boolean;
  episodes: number;
  bytes: number;
  newest: { title: string; date: string | null } | null;
  partial: { episodes: number; bytes: number };
  lastError: string | null;
}

/** What the disk holds of one podcast. */
export function* statusOf(
  library: string,
  ledger: Ledger,
  podcast: Pick<PodcastStatus, 'id' | 'title' | 'configured'>,
): Job<PodcastStatus> {
  const held = { episodes: 0, bytes: 0 };
  const partial = { episodes: 0, bytes: 0 };
  let newest: EpisodeEntry | undefined;
  function* countInto(total: typeof held, path: string): Job<boolean> {
    const info = yield* ask('stat', { path: join(library, path) });
    total.episodes += Number(info !== null);
    total.bytes += info?.size ?? 0;
    return info !== null;
  }
  for (const entry of ledger.episodesOf(podcast.id).values()) {
    if (entry.partial) yield* countInto(partial, downloadPath(podcast.id, entry.episode));
    if (entry.audio && (yield* countInto(held, entry.audio.path)) && (!newest || timeOf(entry) > timeOf(newest)))
      newest = entry;
  }
  const lastError = ledger.podcasts.get(podcast.id)?.error ?? null;
  return {
    ...podcast,
    ...held,
    newest: newest ? { title: newest.title, date: newest.date ?? null } : null,
    partial,
    lastError,
  };
}
