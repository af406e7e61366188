import * as z from 'zod/mini';
import { MAX_CHAPTER_MS } from '../feed/chapters.js';
import { EPISODE_TYPES } from '../feed/feed.js';
import { SIDECAR_NAME, sidecarEnding } from '../library/layout.js';
import { isLibraryPath } from '../library/names.js';
import { LIMITS } from '../limits.js';
import { isMediaName } from '../media/formats.js';
import { webUrl } from '../text/url.js';
import { PLAN_VERSION } from './version.js';

const maybe = z.optional;
const text = z.string();
const amount = z.int().check(z.gte(0));
const position = z.number().check(z.gte(0));
const id = text.check(z.regex(/^[\w-]{1,64}$/, 'expected an id'));
const url = text.check(
  z.refine((value) => /^https?:\/\/\S+$/i.test(value) && webUrl(value) !== undefined, 'expected an http(s) URL'),
);
const path = text.check(
  z.refine(isLibraryPath, 'expected a relative path that stays inside the library, with no hidden part'),
);
const mediaPath = path.check(z.refine(isMediaName, 'expected the extension of an audio or video file'));
const sidecar = text.check(z.regex(SIDECAR_NAME, 'expected the name of a sidecar'));

function hasItsEnding({ file, to, path }: { file?: string | undefined; to?: string; path?: string }): boolean {
  const target = to ?? path ?? '';
  if (file === undefined) return isMediaName(target);
  return file === 'cover' ? /\.(jpg|png|gif|webp)$/.test(target) : target.endsWith(sidecarEnding(file));
}

const facts = {
  title: text,
  date: maybe(z.iso.datetime({ offset: true })),
  season: maybe(amount),
  number: maybe(position),
  type: maybe(z.enum(EPISODE_TYPES)),
  seconds: maybe(amount),
  author: maybe(text),
  key: maybe(id),
  link: maybe(id),
  query: maybe(text),
  length: maybe(amount),
  dropped: maybe(z.literal(true)),
};

const tags = z.object({
  title: maybe(text),
  album: maybe(text),
  artist: maybe(text),
  date: maybe(z.iso.date()),
  episode: maybe(position),
  season: maybe(amount),
  genre: maybe(text),
  albumArtist: maybe(text),
  language: maybe(text),
  subtitle: maybe(text),
  episodeType: maybe(z.enum(EPISODE_TYPES)),
  podcastType: maybe(z.enum(['episodic', 'serial'])),
  guid: maybe(text),
  feedUrl: maybe(url),
  description: maybe(text),
  cover: maybe(url),
  chaptersUrl: maybe(url),
  chapters: maybe(
    z.array(z.object({ startMs: amount.check(z.lt(MAX_CHAPTER_MS)), title: text })).check(z.maxLength(LIMITS.chapters)),
  ),
});

const WRONG_ENDING = 'the path has the wrong extension for this kind of file';
const move = z
  .object({ op: z.literal('move'), file: maybe(sidecar), from: path, to: path })
  .check(z.refine(hasItsEnding, WRONG_ENDING));
const write = z
  .object({
    op: z.literal('write'),
    file: sidecar,
    path,
    source: maybe(text),
    order: maybe(z.enum(['date', 'number'])),
    url: maybe(url),
    text: maybe(text),
  })
  .check(z.refine(hasItsEnding, WRONG_ENDING));

const step = z.discriminatedUnion(
  'op',
  [
    z.object({ op: z.literal('adopt'), from: mediaPath, keep: maybe(z.boolean()), outside: maybe(z.boolean()) }),
    z.object({ op: z.literal('restore'), file: maybe(sidecar), path }).check(z.refine(hasItsEnding, WRONG_ENDING)),
    move,
    z.object({ op: z.literal('download'), offset: maybe(amount), compare: maybe(z.array(id)) }),
    z.object({ op: z.literal('tag'), tags }),
    z.object({ op: z.literal('publish') }),
    write,
    z.object({ op: z.literal('run') }),
    z.object({ op: z.literal('remove'), file: maybe(sidecar), path }),
  ],
  'unknown op; expected adopt, restore, move, download, tag, publish, write, run or remove',
);

const { title, ...otherFacts } = facts;

const episode = z.object({
  id,
  title,
  reason: text,
  path: mediaPath,
  url: maybe(url),
  bytes: maybe(amount),
  ...otherFacts,
  steps: z.array(step),
});

const podcast = z.object({
  id,
  title,
  source: maybe(id),
  firstName: maybe(text),
  guid: maybe(id),
  layout: maybe(id),
  private: maybe(z.boolean()),
  error: maybe(text),
  warnings: z._default(z.array(text), []),
  upToDate: maybe(amount),
  leftOut: maybe(z.record(text, amount)),
  episodes: z.array(episode),
  steps: maybe(z.array(z.discriminatedUnion('op', [move, write], 'unknown op; expected move or write'))),
  replacements: maybe(z.array(id)),
  refreshed: maybe(z.array(z.object({ id, ...facts }))),
  abandoned: maybe(z.array(id)),
  relinked: maybe(z.array(z.object({ id, title, changed: z.array(text) }))),
  declined: maybe(z.array(z.object({ id, ...facts }))),
  unmatched: maybe(z.array(text)),
  paused: maybe(z.boolean()),
  refused: maybe(z.boolean()),
});

export const planSchema = z.object({
  formatVersion: z.literal(PLAN_VERSION),
  summary: maybe(z.unknown()).check(z.describe('episodes, bytes and steps. Derived, and ignored on reading.')),
  podcasts: z.array(podcast),
  unmatched: maybe(z.array(text)),
});

export type PodcastPlan = z.infer<typeof podcast>;
export type EpisodePlan = z.infer<typeof episode>;
export type Step = z.infer<typeof step>;
