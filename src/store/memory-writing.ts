import { join } from 'node:path';
import { STATE_FOLDER } from '../library/layout.js';
import {
  COVER_TYPES,
  type CoverType,
  coverMemoryPath,
  type EpisodeMemory,
  episodeMemoryPath,
  MEMORY_FOLDER,
  type PodcastMemory,
  podcastMemoryPath,
} from '../library/memory.js';
import { formatEpisodeMemory, formatPodcastMemory, MEMORY_HEADER } from '../library/memory-format.js';
import { inChunks } from '../text/bytes.js';
import { exists, replaceFile } from '../world/files.js';
import { ask, type Job } from '../world/job.js';

// Only the holder of the library's lock may write. Each job ends once what it wrote would survive a power cut.

type Lines = Iterable<[episodeId: string, memory: EpisodeMemory]>;

export function* makeMemoryFolder(library: string): Job<void> {
  if (yield* exists(join(library, MEMORY_FOLDER))) return;
  yield* ask('makeFolder', { path: join(library, MEMORY_FOLDER) });
  yield* ask('flush', { path: join(library, STATE_FOLDER) });
}

function* textOf(header: string, lines: Lines): Generator<string> {
  yield header;
  for (const [episodeId, memory] of lines) yield formatEpisodeMemory(episodeId, memory);
}

/** Adds lines to a file that is absent or ends in a whole line. */
export function* appendEpisodeMemory(library: string, podcastId: string, lines: Lines): Job<void> {
  const path = join(library, episodeMemoryPath(podcastId));
  const isNew = !(yield* ask('stat', { path }))?.size;
  for (const bytes of inChunks(textOf(isNew ? MEMORY_HEADER : '', lines))) yield* ask('append', { path, bytes });
  yield* ask('flush', { path });
  if (isNew) yield* ask('flush', { path: join(library, MEMORY_FOLDER) });
}

export function replaceEpisodeMemory(library: string, podcastId: string, lines: Lines): Job<void> {
  return replaceFile(join(library, episodeMemoryPath(podcastId)), inChunks(textOf(MEMORY_HEADER, lines)));
}

export function savePodcastMemory(library: string, podcastId: string, memory: PodcastMemory): Job<void> {
  return replaceFile(join(library, podcastMemoryPath(podcastId)), Buffer.from(formatPodcastMemory(memory)));
}

/** Saves the picture before the podcast's file names it, and removes the one before it only after. */
export function* saveCover(
  library: string,
  podcastId: string,
  memory: PodcastMemory,
  cover: { type: CoverType; bytes: Uint8Array },
): Job<void> {
  yield* replaceFile(join(library, coverMemoryPath(podcastId, cover.type)), cover.bytes);
  if (memory.cover === cover.type) return;
  yield* savePodcastMemory(library, podcastId, { ...memory, cover: cover.type });
  for (const type of COVER_TYPES.filter((each) => each !== cover.type && each === memory.cover))
    yield* ask('remove', { path: join(library, coverMemoryPath(podcastId, type)) });
}
