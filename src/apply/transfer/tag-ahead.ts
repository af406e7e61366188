import { failureOf } from '../../failure/failure.js';
import type { EarlyTag } from '../../library/ledger.js';
import { HEADER_BYTES, id3Length } from '../../media/id3/tag.js';
import { readMedia } from '../../media/inspect.js';
import type { Reader } from '../../media/media.js';
import { splice } from '../../media/splice.js';
import { checksumOf } from '../../text/hash.js';
import { withoutQuery } from '../../text/url.js';
import { ask, type Job, warn } from '../../world/job.js';
import { fetchTagContent, type Tags } from '../steps/tag.js';
import type { EpisodeTask } from '../task/task.js';

// An MP3's tag comes first, so it can be swapped as the download starts. Then the audio is written once, not twice,
// and needs no room for a copy. Wherever that does not work out, the tag stage makes the copy.

const MAX_TAG_BYTES = 900_000;
const FIRST_FRAMES_BYTES = 8192;

/** Tells whether a tag that was written ahead is still the one that the plan wants. */
export function sourceOfTags({ episode }: EpisodeTask, tags: Tags): string {
  const { cover = '', chaptersUrl = '' } = tags;
  return checksumOf(
    JSON.stringify({ ...tags, for: episode.title, cover: withoutQuery(cover), chaptersUrl: withoutQuery(chaptersUrl) }),
  );
}

function readWithin<T>(head: Uint8Array, reader: Reader<T>): T {
  let step = reader.next();
  while (!step.done) step = reader.next(head.subarray(step.value.start, step.value.end));
  return step.value;
}

function* prepare(
  task: EpisodeTask,
  tags: Tags,
  body: number,
  totalBytes: number,
): Job<{ bytes: Uint8Array; lead: EarlyTag } | undefined> {
  const tagBytes = id3Length(yield* ask('peekBody', { body, length: HEADER_BYTES }));
  if (tagBytes > MAX_TAG_BYTES) return undefined;
  const head = yield* ask('peekBody', { body, length: tagBytes + FIRST_FRAMES_BYTES });
  const media = readWithin(head, readMedia(totalBytes));
  if (media.headers?.format !== 'id3' || media.audio.start !== tagBytes) return undefined;
  const { fields, tagged, warnings } = yield* fetchTagContent(task, tags, media);
  // A cover that failed for now gets another chance after the download.
  if (tagged.miss) return undefined;
  const [bytes] = readWithin(head, splice(media, fields));
  if (!(bytes instanceof Uint8Array)) return undefined;
  for (const message of warnings) yield* warn(message);
  return { bytes, lead: { ours: bytes.length, theirs: tagBytes, source: sourceOfTags(task, tags), tagged } };
}

/** Our tag for the MP3 that this body starts, if it is one. */
export function* tagAhead(
  task: EpisodeTask,
  tags: Tags,
  body: number,
  totalBytes: number,
): Job<{ bytes: Uint8Array; lead: EarlyTag } | undefined> {
  try {
    return yield* prepare(task, tags, body, totalBytes);
  } catch (error) {
    if (failureOf(error).kind === 'interrupted') throw error;
    return undefined;
  }
}
