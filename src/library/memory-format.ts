import { MAX_CHAPTER_MS } from '../feed/chapters.js';
import { LIMITS } from '../limits.js';
import { webUrl } from '../text/url.js';
import { COVER_TYPES, type EpisodeMemory, type PodcastMemory } from './memory.js';

// A podcast's file is one JSON object. Its episodes' file is JSON Lines: a header, then a line for an episode,
// whose fields replace the same fields of its earlier lines. Damage costs the line or the field that it touches.

const MEMORY_VERSION = 1;
export const MEMORY_HEADER = `${JSON.stringify({ formatVersion: MEMORY_VERSION })}\n`;

type Check = (value: unknown) => boolean;
type Fields = Record<string, unknown>;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;
const isText: Check = (value) => typeof value === 'string';
const isFlag: Check = (value) => typeof value === 'boolean';
const isUrl: Check = (value) => typeof value === 'string' && /^https?:\/\/\S+$/.test(value) && Boolean(webUrl(value));

function listOf(check: Check, maxLength = Number.POSITIVE_INFINITY): Check {
  return (value) => Array.isArray(value) && value.length <= maxLength && value.every(check);
}

function isChapter(value: unknown): boolean {
  if (!isObject(value) || !isText(value.title) || typeof value.startMs !== 'number') return false;
  return Number.isInteger(value.startMs) && value.startMs >= 0 && value.startMs < MAX_CHAPTER_MS;
}

function isTranscript(value: unknown): boolean {
  return isObject(value) && isUrl(value.url) && isText(value.type ?? '') && isText(value.language ?? '');
}

const PODCAST_FIELDS: Record<keyof PodcastMemory, Check> = {
  title: isText,
  description: isText,
  language: isText,
  author: isText,
  website: isUrl,
  guid: isText,
  explicit: isFlag,
  categories: listOf(isText),
  serial: isFlag,
  image: isUrl,
  cover: (value) => COVER_TYPES.some((type) => type === value),
};

const EPISODE_FIELDS: Record<keyof EpisodeMemory, Check> = {
  notes: isText,
  subtitle: isText,
  guid: isText,
  website: isUrl,
  chapters: listOf(isChapter, LIMITS.chapters),
  url: isUrl,
  image: isUrl,
  chaptersUrl: isUrl,
  transcripts: listOf(isTranscript),
};

function parseObject(text: string): Fields | undefined {
  try {
    const value: unknown = JSON.parse(text.replace(/^\ufeff/, ''));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function soundFields(value: Fields, checks: Record<string, Check>): Fields {
  const fields: Fields = {};
  for (const name in checks) if (checks[name]?.(value[name])) fields[name] = value[name];
  return fields;
}

function isFromLaterVersion(value: Fields | undefined): boolean {
  return typeof value?.formatVersion === 'number' && value.formatVersion > MEMORY_VERSION;
}

export function formatPodcastMemory(memory: PodcastMemory): string {
  return `${JSON.stringify({ formatVersion: MEMORY_VERSION, ...soundFields({ ...memory }, PODCAST_FIELDS) })}\n`;
}

export interface StoredPodcastMemory {
  podcast: PodcastMemory;
  text: string;
  /** A later version of Séance wrote the file, which is then neither read nor written. */
  isNewer: boolean;
}

export function parsePodcastMemory(text: string): StoredPodcastMemory {
  const value = parseObject(text);
  const isNewer = isFromLaterVersion(value);
  return { podcast: value && !isNewer ? soundFields(value, PODCAST_FIELDS) : {}, text, isNewer };
}

export function formatEpisodeMemory(episodeId: string, memory: EpisodeMemory): string {
  return `${JSON.stringify({ episode: episodeId, ...memory })}\n`;
}

/** Takes the lines of an episodes' file, one at a time. */
export class EpisodeMemoryReader {
  readonly episodes = new Map<string, EpisodeMemory>();
  lines = 0;
  /** A line is unreadable, or the last one has no end, so that nothing can be appended. */
  isDamaged = false;
  /** A later version of Séance wrote the file, which is then neither read nor written. */
  isNewer = false;

  take(line: string): void {
    if (this.isNewer || !line.trim()) return;
    const value = parseObject(line);
    if (typeof value?.episode === 'string') {
      this.lines++;
      this.episodes.set(value.episode, { ...this.episodes.get(value.episode), ...soundFields(value, EPISODE_FIELDS) });
    } else if (value?.formatVersion === undefined) this.isDamaged = true;
    else this.isNewer = isFromLaterVersion(value);
  }
}
