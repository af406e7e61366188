import { inFolder, MAX_STEM_BYTES, safeName } from '../../library/names.js';
import { formatPlaylist, type PlaylistOrder } from '../../library/playlist.js';
import { podcastFolder } from '../../library/template.js';
import { extensionOf } from '../../media/formats.js';
import type { PodcastPlan } from '../../plan/plan.js';
import { checksumOf } from '../../text/hash.js';
import { fileNameOf } from '../../text/url.js';
import { type Placed, willBeHeld } from '../episode.js';
import type { RuleInput } from './rule.js';
import { moveStep, needsWriting, sourceOf } from './sidecars.js';

type Steps = NonNullable<PodcastPlan['steps']>;

function coverSteps(stem: string, input: RuleInput): Steps {
  const entry = input.ledger.podcasts.get(input.id);
  const url = input.feed?.image;
  const guess = extensionOf(fileNameOf(url ?? '')) === 'png' ? 'png' : 'jpg';
  const path = `${stem}.${extensionOf(entry?.sidecars?.cover?.path ?? '') || guess}`;
  const steps: Steps = moveStep(entry, 'cover', path, input);
  if (url && input.podcast.sidecars.includes('cover') && needsWriting(entry, 'cover', path, sourceOf(url), input)) {
    steps.push({ op: 'write', file: 'cover', path, source: sourceOf(url) });
  }
  return steps;
}

function playlistSteps(path: string, episodes: Placed[], input: RuleInput): Steps {
  const entry = input.ledger.podcasts.get(input.id);
  const steps: Steps = moveStep(entry, 'playlist', path, input);
  if (!input.podcast.playlist || !input.feed) return steps;
  const record = entry?.sidecars?.playlist;
  const tracks = episodes.filter(willBeHeld).flatMap(({ path, facts }) => (path ? [{ path, facts }] : []));
  if (tracks.length === 0 && !record) return steps;
  const order: PlaylistOrder = input.feed.serial ? 'number' : 'date';
  const place = record && steps.length === 0 && input.disk.file(record.path) ? record.path : path;
  const source = checksumOf(formatPlaylist(place, tracks, order));
  if (needsWriting(entry, 'playlist', path, source, input)) steps.push({ op: 'write', file: 'playlist', path, order });
  else if (record?.source !== source)
    input.warn(`${path} is not ours, or was edited, so it is left alone. Delete it to get a new playlist.`);
  return steps;
}

/** The cover and the playlist, which belong to the podcast as a whole. */
export function podcastFileSteps(episodes: Placed[], input: RuleInput): Steps {
  const { folder, isOwn } = podcastFolder(input.podcast.template, input.name);
  const stem = inFolder(folder, safeName(input.name, MAX_STEM_BYTES) || 'Untitled podcast');
  return [
    ...coverSteps(isOwn ? inFolder(folder, 'cover') : stem, input),
    ...playlistSteps(`${stem}.m3u8`, episodes, input),
  ];
}
