import { join } from 'node:path';
import { Failed } from '../failure/failure.js';
import {
  type CoverType,
  coverMemoryPath,
  type EpisodeMemory,
  episodeMemoryPath,
  type PodcastMemory,
  podcastMemoryPath,
} from '../library/memory.js';
import { EpisodeMemoryReader, parsePodcastMemory, type StoredPodcastMemory } from '../library/memory-format.js';
import { LIMITS } from '../limits.js';
import { view } from '../text/bytes.js';
import { ask, attempt, type Job } from '../world/job.js';

// Reading needs no lock: a file is replaced whole or grows by lines, and half a line is skipped.

const CHUNK_BYTES = 1 << 20;
const NEWLINE = 0x0a;

/** A file that is not there is an empty one. */
function* readPart(path: string, start: number, length: number): Job<Buffer> {
  const { value, failure } = yield* attempt(ask('read', { path, start, length }));
  if (failure && failure.kind !== 'not-found') throw new Failed(failure);
  return view(value ?? new Uint8Array());
}

export function* loadPodcastMemory(library: string, podcastId: string): Job<StoredPodcastMemory> {
  const bytes = yield* readPart(join(library, podcastMemoryPath(podcastId)), 0, LIMITS.sidecarBytes);
  return parsePodcastMemory(bytes.toString());
}

export function* loadEpisodeMemory(library: string, podcastId: string): Job<EpisodeMemoryReader> {
  const path = join(library, episodeMemoryPath(podcastId));
  const reader = new EpisodeMemoryReader();
  const size = (yield* ask('stat', { path }))?.size ?? 0;
  let rest: Buffer = Buffer.alloc(0);
  for (let start = 0; start < size; start += CHUNK_BYTES) {
    const bytes = Buffer.concat([rest, yield* readPart(path, start, Math.min(CHUNK_BYTES, size - start))]);
    let from = 0;
    for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, from)) {
      reader.take(bytes.toString('utf8', from, end));
      from = end + 1;
    }
    rest = bytes.subarray(from);
  }
  reader.take(rest.toString());
  reader.isDamaged ||= rest.length > 0;
  return reader;
}

/** What is remembered of a podcast as a whole: nothing, where its file is missing or damaged. */
export function* readPodcastMemory(library: string, podcastId: string): Job<PodcastMemory> {
  return (yield* loadPodcastMemory(library, podcastId)).podcast;
}

/** What is remembered of each episode, by id. That includes episodes that are not held: the ledger says which are. */
export function* readEpisodeMemory(library: string, podcastId: string): Job<ReadonlyMap<string, EpisodeMemory>> {
  return (yield* loadEpisodeMemory(library, podcastId)).episodes;
}

/** Nothing, where the file is missing or is not the size that the ledger has for it. */
export function* readCoverMemory(
  library: string,
  podcastId: string,
  cover: { type: CoverType; bytes: number } | undefined,
): Job<Uint8Array | undefined> {
  const bytes = cover && (yield* readPart(join(library, coverMemoryPath(podcastId, cover.type)), 0, LIMITS.coverBytes));
  return bytes?.length === cover?.bytes ? bytes : undefined;
}
