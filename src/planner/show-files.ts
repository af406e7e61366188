import { inFolder, MAX_STEM_BYTES, safeName } from '../library/names.js';
import { formatPlaylist, type PlaylistOrder } from '../library/playlist.js';
import { podcastFolder } from '../library/template.js';
import { extensionOf } from '../media/formats.js';
import type { PodcastPlan } from '../plan/plan.js';
import { checksumOf } from '../text/hash.js';
import { fileNameOf } from '../text/url.js';
import type { Draft } from './draft.js';
import { moveStep, needsWriting, type SidecarContext, sourceOf } from './sidecars.js';

type Steps = NonNullable<PodcastPlan['steps']>;

function coverSteps(stem: string, context: SidecarContext): Steps {
  const { show, scene } = context;
  const entry = scene.ledger.podcasts.get(show.id);
  const url = show.feed?.image;
  const guess = extensionOf(fileNameOf(url ?? '')) === 'png' ? 'png' : 'jpg';
  const path = `${stem}.${extensionOf(entry?.sidecars?.cover?.path ?? '') || guess}`;
  const steps: Steps = moveStep(entry, 'cover', path, context);
  if (url && show.podcast.sidecars.includes('cover') && needsWriting(entry, 'cover', path, sourceOf(url), context)) {
    steps.push({ op: 'write', file: 'cover', path, source: sourceOf(url) });
  }
  return steps;
}

function playlistSteps(path: string, drafts: Draft[], context: SidecarContext): Steps {
  const { show, scene, warnings } = context;
  const entry = scene.ledger.podcasts.get(show.id);
  const steps: Steps = moveStep(entry, 'playlist', path, context);
  if (!show.podcast.playlist || !show.feed) return steps;
  const record = entry?.sidecars?.playlist;
  const tracks = drafts.flatMap(({ path, facts, holding, fetches, goes }) =>
    path && (holding || fetches) && !goes ? [{ path, facts }] : [],
  );
  if (tracks.length === 0 && !record) return steps;
  const order: PlaylistOrder = show.feed.serial ? 'number' : 'date';
  const place = record && steps.length === 0 && scene.disk.file(record.path) ? record.path : path;
  const source = checksumOf(formatPlaylist(place, tracks, order));
  if (needsWriting(entry, 'playlist', path, source, context))
    steps.push({ op: 'write', file: 'playlist', path, order });
  else if (record?.source !== source)
    warnings.push(`${path} is not ours, or was edited, so it is left alone. Delete it to get a new playlist.`);
  return steps;
}

/** The cover and the playlist, which belong to the podcast as a whole. */
export function showFileSteps(drafts: Draft[], context: SidecarContext): Steps {
  const { show } = context;
  const { folder, isOwn } = podcastFolder(show.podcast.template, show.name);
  const stem = inFolder(folder, safeName(show.name, MAX_STEM_BYTES) || 'Untitled podcast');
  return [
    ...coverSteps(isOwn ? inFolder(folder, 'cover') : stem, context),
    ...playlistSteps(`${stem}.m3u8`, drafts, context),
  ];
}
