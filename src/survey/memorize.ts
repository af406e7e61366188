import { join } from 'node:path';
import { refuse } from '../failure/failure.js';
import type { Item } from '../feed/feed.js';
import type { Ledger } from '../library/ledger.js';
import {
  type CoverType,
  changesFrom,
  coverMemoryPath,
  type EpisodeMemory,
  episodeMemoryPath,
  podcastMemoryPath,
} from '../library/memory.js';
import { formatPodcastMemory } from '../library/memory-format.js';
import {
  episodeMark,
  isEpisodeRemembered,
  NO_SOURCE,
  type PodcastMark,
  parsePodcastMark,
  sourceOfFeed,
} from '../library/memory-marks.js';
import { Contents } from '../planner/contents.js';
import { loadEpisodeMemory, loadPodcastMemory } from '../store/memory.js';
import { chaptersIn, memoryFromFiles } from '../store/memory-from-files.js';
import {
  appendEpisodeMemory,
  makeMemoryFolder,
  replaceEpisodeMemory,
  savePodcastMemory,
} from '../store/memory-writing.js';
import { ask, type Job } from '../world/job.js';
import type { FeedReading } from './feeds.js';

/** The episodes' file is rewritten once it has more than this many lines for each episode. */
const LINES_PER_EPISODE = 2;

/** A podcast as this run has read it. */
export interface MemorySource {
  podcastId: string;
  reading: FeedReading;
  /** The item of each episode that is surely in the feed. */
  items: ReadonlyMap<string, Item>;
}

/** The marks of what is now on the disk, for the ledger. */
export interface Marks {
  podcast: PodcastMark;
  episodes: Map<string, string>;
}

export function* memoryBytes(library: string, podcastId: string): Job<number> {
  let bytes = 0;
  for (const path of [podcastMemoryPath(podcastId), episodeMemoryPath(podcastId)])
    bytes += (yield* ask('stat', { path: join(library, path) }))?.size ?? 0;
  return bytes;
}

/** A cover that the ledger does not vouch for is kept, and has no source, so that it is fetched again if it can be. */
function* coverMark(
  library: string,
  podcastId: string,
  type: CoverType | undefined,
  before: PodcastMark | undefined,
): Job<PodcastMark['cover']> {
  const bytes = type && (yield* ask('stat', { path: join(library, coverMemoryPath(podcastId, type)) }))?.size;
  if (!type || !bytes) return undefined;
  return before?.cover?.type === type && before.cover.bytes === bytes
    ? before.cover
    : { type, bytes, source: NO_SOURCE };
}

/** Brings a podcast's memory up to date, for the episodes that are held and for those that are `arriving`. */
export function* memorize(library: string, ledger: Ledger, source: MemorySource, arriving: string[]): Job<Marks> {
  const { podcastId, reading, items } = source;
  const { podcast, feed } = reading;
  const about = yield* loadPodcastMemory(library, podcastId);
  const stored = yield* loadEpisodeMemory(library, podcastId);
  if (about.isNewer || stored.isNewer) throw refuse('its memory is from a newer version of Séance', 'Upgrade Séance.');
  const before = parsePodcastMark(ledger.podcasts.get(podcastId)?.remembered);
  const entries = ledger.episodesOf(podcastId);
  const { episodes } = stored;

  const mayHoldSecrets = podcast.private && !before?.isPrivate && episodes.size > 0;
  const isAsLeft = !stored.isDamaged && before?.bytes === (yield* memoryBytes(library, podcastId));
  const isSuspect = !isAsLeft || podcast.private !== before?.isPrivate;
  const due = new Set(arriving);
  for (const { episode: id, audio, remembered } of entries.values()) {
    if (audio && (isSuspect || !episodes.has(id) || !isEpisodeRemembered(remembered, items.get(id)))) due.add(id);
  }
  const fromFiles = new Map<string, EpisodeMemory>();
  const remembered = { podcast: about.podcast, episodes, fromFiles };
  const contents = new Contents(podcast, yield* reading.whole(), remembered);
  if (mayHoldSecrets) for (const id of episodes.keys()) episodes.set(id, contents.episode(id, undefined));

  const voided = new Map(arriving.flatMap((id) => (episodes.has(id) ? [[id, episodes.get(id)]] : [])));
  for (const id of voided.keys()) episodes.delete(id);

  const marks = new Map<string, string>();
  const lines = new Map<string, EpisodeMemory>();
  for (const id of due) {
    const [item, entry, earlier] = [items.get(id), entries.get(id), episodes.get(id)];
    const paths = { audio: entry?.audio?.path, notes: entry?.sidecars?.notes?.path };
    if (!item && !earlier?.notes) fromFiles.set(id, yield* memoryFromFiles(library, podcast, paths));
    // Chapters that the feed only links to were fetched for the tag, and are taken from there with no request.
    const awaitsChapters = item?.chaptersUrl && !item.listsChapters && !earlier?.chapters;
    if (awaitsChapters) episodes.set(id, { ...earlier, chapters: yield* chaptersIn(library, paths.audio) });
    const memory = contents.episode(id, item);
    const changes = earlier ? changesFrom(earlier, memory) : memory;
    if (changes) lines.set(id, changes);
    episodes.set(id, memory);
    if (paths.audio || !awaitsChapters) marks.set(id, episodeMark(item, memory));
  }

  yield* makeMemoryFolder(library);
  const isBloated = stored.lines + lines.size > episodes.size * LINES_PER_EPISODE;
  const hasVoidFields = [...voided].some(([id, before]) => before && changesFrom(episodes.get(id) ?? {}, before));
  if (stored.isDamaged || mayHoldSecrets || hasVoidFields || isBloated)
    yield* replaceEpisodeMemory(library, podcastId, episodes);
  // Also with no new line, since a run that died may not have flushed its own.
  else yield* appendEpisodeMemory(library, podcastId, lines);
  if (formatPodcastMemory(contents.about) !== about.text) yield* savePodcastMemory(library, podcastId, contents.about);

  const mark = {
    source: feed ? sourceOfFeed(feed) : before?.source,
    isPrivate: podcast.private,
    isSerial: Boolean(contents.about.serial),
    bytes: yield* memoryBytes(library, podcastId),
    cover: yield* coverMark(library, podcastId, about.podcast.cover, before),
  };
  return { podcast: mark, episodes: marks };
}
