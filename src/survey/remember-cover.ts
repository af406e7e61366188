import { join } from 'node:path';
import { sourceOfUrl } from '../library/failed-fetches.js';
import type { Ledger } from '../library/ledger.js';
import { coverTypeOf } from '../library/memory.js';
import { NO_SOURCE, type PodcastMark } from '../library/memory-marks.js';
import { LIMITS } from '../limits.js';
import { readPodcastMemory } from '../store/memory.js';
import { coverFromTags } from '../store/memory-from-files.js';
import { saveCover } from '../store/memory-writing.js';
import { checksumOf } from '../text/hash.js';
import { ask, attempt, type Job } from '../world/job.js';
import { memoryBytes } from './memorize.js';

export interface FoundCover {
  bytes: Uint8Array;
  source: string;
}

/** The cover sidecar as we wrote it; with a `url`, only if it came from there. */
export function* coverFromSidecar(
  library: string,
  ledger: Ledger,
  podcastId: string,
  url?: string,
): Job<FoundCover | undefined> {
  const record = ledger.podcasts.get(podcastId)?.sidecars?.cover;
  if (!record || (url && record.source !== sourceOfUrl(url))) return undefined;
  const { value } = yield* attempt(ask('read', { path: join(library, record.path), length: LIMITS.coverBytes }));
  const isIntact = value && checksumOf(value) === record.checksum;
  return isIntact ? { bytes: value, source: record.source ?? NO_SOURCE } : undefined;
}

/** For a cover that its host no longer has: the sidecar, or else the picture in the newest episode. */
export function* coverFromLibrary(library: string, ledger: Ledger, podcastId: string): Job<FoundCover | undefined> {
  const sidecar = yield* coverFromSidecar(library, ledger, podcastId);
  if (sidecar) return sidecar;
  const bytes = yield* coverFromTags(library, ledger, podcastId);
  return bytes && { bytes, source: NO_SOURCE };
}

/** Saves the cover, and gives the podcast's mark with it. */
export function* keepCover(library: string, podcastId: string, mark: PodcastMark, cover: FoundCover): Job<PodcastMark> {
  const { bytes, source } = cover;
  const type = coverTypeOf(bytes);
  if (!type) return mark;
  yield* saveCover(library, podcastId, yield* readPodcastMemory(library, podcastId), { type, bytes });
  return { ...mark, bytes: yield* memoryBytes(library, podcastId), cover: { type, source, bytes: bytes.length } };
}
