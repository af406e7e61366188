import { Failed, isTransient } from '../../failure/failure.js';
import { readChaptersJson, tidyChapters } from '../../feed/chapters.js';
import { nextFailedFetch, type WantedTag } from '../../library/failed-fetches.js';
import { stagingPath } from '../../library/layout.js';
import type { Tagged } from '../../library/ledger.js';
import { sourceOfTag, textOfTag } from '../../library/tag-source.js';
import type { Media } from '../../media/inspect.js';
import type { TagFields } from '../../media/media.js';
import { sizeOf } from '../../media/media.js';
import { sniffPicture } from '../../media/sniff.js';
import { splice } from '../../media/splice.js';
import type { StepOf } from '../../plan/plan.js';
import { readFrom } from '../../store/files.js';
import { checksumOf } from '../../text/hash.js';
import { ask, attempt, type Job, measureNext, warn } from '../../world/job.js';
import type { Copied } from '../../world/protocol.js';
import { coverMarkOf, rememberedCover } from '../task/remembered.js';
import { begin, type EpisodeTask, episodeEntryOf, placeOf } from '../task/task.js';
import { failedFetchWarning, fetchExtra, textOf } from '../transfer/extras.js';
import { hiderFor } from '../transfer/secrets.js';

export type Tags = StepOf<'tag'>['tags'];

/** A file in the work folder that is ready to be published. */
export interface Finished extends Copied {
  path: string;
  tagged?: Tagged | undefined;
}

/** Where the plan names no cover, as for an episode that the feed has dropped, the remembered one stands in. */
function usesRememberedCover(task: EpisodeTask, tags: Tags): boolean {
  return tags.cover === undefined && task.client.podcast.embedCover && coverMarkOf(task) !== undefined;
}

export function wantedTagOf(task: EpisodeTask, tags: Tags): WantedTag {
  return {
    title: task.episode.title,
    cover: tags.cover !== undefined || usesRememberedCover(task, tags),
    chapters: (tags.chaptersUrl ?? tags.chapters) !== undefined,
    source: sourceOfTag(tags),
  };
}

interface TagContent {
  fields: TagFields;
  tagged: Tagged;
  warnings: string[];
}

/** Gathers the cover and the chapters. One that cannot be had is left out, with a warning. */
export function* fetchTagContent(task: EpisodeTask, tags: Tags, media: Media): Job<TagContent> {
  const warnings: string[] = [];
  let mayComeLater = false;
  function* fetch(file: string, url: string | undefined): Job<Uint8Array | undefined> {
    // A plan may be older than the pause, during which no request is sent.
    mayComeLater ||= url !== undefined && task.client.podcast.paused;
    if (!url || task.client.podcast.paused) return undefined;
    const { value, failure } = yield* attempt(fetchExtra(task, file, url));
    if (failure) warnings.push(failedFetchWarning(task, file, failure));
    mayComeLater ||= failure !== undefined && isTransient(failure);
    return value;
  }
  const recorded = episodeEntryOf(task).audio?.tagged;
  // A file that has our tag keeps its cover and its chapters.
  const kept = media.tags.episodeId ? recorded : undefined;
  const needsRemembered = usesRememberedCover(task, tags) && (!kept?.cover || kept.miss);
  const bytes = needsRemembered ? yield* rememberedCover(task) : yield* fetch('cover', tags.cover);
  const type = bytes && sniffPicture(bytes);
  const cover = bytes && (type === 'image/jpeg' || type === 'image/png') ? { type, bytes } : undefined;
  if (type && !cover) warnings.push(`Going on without the cover: tags take only JPEG and PNG, and this is ${type}.`);

  const chaptersUrl = media.hasChapters ? undefined : tags.chaptersUrl;
  const chaptersFile = yield* fetch('chapters', chaptersUrl);
  const fetched = chaptersFile && readChaptersJson(textOf(chaptersFile));
  const hide = fetched && hiderFor(task, chaptersUrl);
  const chapters =
    hide && fetched.length > 0
      ? fetched.map(({ startMs, title }) => ({ startMs, title: hide(title) }))
      : tidyChapters(tags.chapters ?? []);

  const wanted = wantedTagOf(task, tags);
  const failedFetch = mayComeLater ? nextFailedFetch(recorded?.miss, 'tag', true, yield* ask('now')) : undefined;
  return {
    warnings,
    fields: { episodeId: task.episode.id, podcastId: task.plan.id, ...textOfTag(tags), cover, chapters },
    tagged: {
      title: checksumOf(wanted.title),
      cover: wanted.cover || (kept?.miss ? undefined : kept?.cover),
      chapters: wanted.chapters || media.hasChapters || undefined,
      miss: failedFetch,
      source: sourceOfTag(tags, needsRemembered ? undefined : kept),
    },
  };
}

/** Writes a tagged copy of `source` into the work folder. The source is never changed. */
export function* tag(task: EpisodeTask, tags: Tags, source: string, media: Media): Job<Finished> {
  yield* begin(task, 'tag');
  const { fields, tagged, warnings } = yield* fetchTagContent(task, tags, media);
  for (const message of warnings) yield* warn(message);
  const from = placeOf(task, source);
  const pieces = yield* readFrom(from, splice(media, fields));
  const path = stagingPath(task.plan.id, task.episode.id);
  yield* measureNext(0, sizeOf(pieces));
  const { value, failure } = yield* attempt(ask('copy', { from, to: placeOf(task, path), pieces, audio: media.audio }));
  if (!failure) return { ...value, path, tagged };
  yield* ask('remove', { path: placeOf(task, path) });
  throw new Failed(failure);
}
