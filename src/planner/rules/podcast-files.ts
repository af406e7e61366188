import { sourceOfUrl } from '../../library/failed-fetches.js';
import type { CoverType } from '../../library/memory.js';
import { NO_SOURCE, type PodcastMark, parsePodcastMark, sourceOfFeed } from '../../library/memory-marks.js';
import { inFolder, MAX_STEM_BYTES, safeName } from '../../library/names.js';
import { formatPlaylist, type PlaylistOrder } from '../../library/playlist.js';
import { podcastFolder } from '../../library/template.js';
import { extensionOf } from '../../media/formats.js';
import type { PodcastPlan } from '../../plan/plan.js';
import { checksumOf } from '../../text/hash.js';
import { fileNameOf } from '../../text/url.js';
import { type Placed, willBeHeld } from '../episode.js';
import type { RuleInput } from './rule.js';
import { moveStep, needsWriting } from './sidecars.js';

type Steps = NonNullable<PodcastPlan['steps']>;

function likelyTypeOf(url: string): CoverType {
  return extensionOf(fileNameOf(url)) === 'png' ? 'png' : 'jpg';
}

/** With no feed and no memory yet, this run will remember the picture in the tags. */
function standInSource(mark: PodcastMark | undefined, { feed, ledger, id }: RuleInput): string | undefined {
  if (mark || feed || ledger.podcasts.get(id)?.misses?.cover) return mark?.cover?.source;
  return [...ledger.episodesOf(id).values()].some(({ audio }) => audio?.tagged?.cover) ? NO_SOURCE : undefined;
}

/** Where the feed names no cover, the remembered one stands in, and outdates no file. */
function coverSteps(stem: string, mark: PodcastMark | undefined, input: RuleInput): Steps {
  const entry = input.ledger.podcasts.get(input.id);
  const record = entry?.sidecars?.cover;
  const url = input.feed?.image;
  const guess = url ? likelyTypeOf(url) : (mark?.cover?.type ?? 'jpg');
  const path = `${stem}.${extensionOf(record?.path ?? '') || guess}`;
  const steps: Steps = moveStep(entry, 'cover', path, input);
  const standIn = standInSource(mark, input);
  const source = url ? sourceOfUrl(url) : standIn && (record?.source ?? standIn);
  if (source && input.podcast.sidecars.includes('cover') && needsWriting(entry, 'cover', path, source, input)) {
    steps.push({ op: 'write', file: 'cover', path, source });
  }
  return steps;
}

function metadataSteps(path: string, mark: PodcastMark | undefined, input: RuleInput): Steps {
  const { podcast, feed, name } = input;
  const file = 'podcast-metadata';
  const entry = input.ledger.podcasts.get(input.id);
  const steps: Steps = moveStep(entry, file, path, input);
  const said = podcast.sidecars.includes(file) && (feed ? sourceOfFeed(feed) : mark?.source);
  if (!said) return steps;
  const source = checksumOf(`${said} ${podcast.private || podcast.feedId} ${name}`);
  if (needsWriting(entry, file, path, source, input)) steps.push({ op: 'write', file, path, source });
  return steps;
}

/** The one order that the feed asks for, or asked for last. Where that is unknown, a playlist in either will do. */
function ordersOf({ feed }: RuleInput, mark: PodcastMark | undefined): [PlaylistOrder, ...PlaylistOrder[]] {
  if (!feed && !mark?.source) return ['date', 'number'];
  return [(feed ? feed.serial : mark?.isSerial) ? 'number' : 'date'];
}

function playlistSteps(path: string, episodes: Placed[], mark: PodcastMark | undefined, input: RuleInput): Steps {
  const entry = input.ledger.podcasts.get(input.id);
  const steps: Steps = moveStep(entry, 'playlist', path, input);
  if (!input.podcast.playlist) return steps;
  const record = entry?.sidecars?.playlist;
  const tracks = episodes.filter(willBeHeld).flatMap(({ path, facts }) => (path ? [{ path, facts }] : []));
  if (tracks.length === 0 && !record) return steps;
  const place = record && steps.length === 0 && input.disk.file(record.path) ? record.path : path;
  const sourceIn = (order: PlaylistOrder) => checksumOf(formatPlaylist(place, tracks, order));
  const [usual, other] = ordersOf(input, mark);
  const order = other && sourceIn(other) === record?.source ? other : usual;
  const source = sourceIn(order);
  if (needsWriting(entry, 'playlist', path, source, input)) steps.push({ op: 'write', file: 'playlist', path, order });
  else if (record?.source !== source)
    input.warn(`${path} is not ours, or was edited, so it is left alone. Delete it to get a new playlist.`);
  return steps;
}

/** The cover, the metadata and the playlist, which belong to the podcast as a whole. */
export function podcastFileSteps(episodes: Placed[], input: RuleInput): Steps {
  const { folder, isOwn } = podcastFolder(input.podcast.template, input.name);
  const stem = inFolder(folder, safeName(input.name, MAX_STEM_BYTES) || 'Untitled podcast');
  const mark = parsePodcastMark(input.ledger.podcasts.get(input.id)?.remembered);
  return [
    ...coverSteps(isOwn ? inFolder(folder, 'cover') : stem, mark, input),
    ...metadataSteps(isOwn ? inFolder(folder, 'metadata.json') : `${stem}.metadata.json`, mark, input),
    ...playlistSteps(`${stem}.m3u8`, episodes, mark, input),
  ];
}
