import { Failed } from '../failure/failure.js';
import { type Id3Headers, readMp3 } from './id3/mp3.js';
import { id3Length } from './id3/tag.js';
import { opaque, type Reader, type WithHeaders } from './media.js';
import { type Mp4Headers, readMp4 } from './mp4/mp4.js';
import { type OggHeaders, readOgg } from './ogg/ogg.js';
import { sniffContainer } from './sniff.js';

export type Media = WithHeaders<Id3Headers | Mp4Headers | OggHeaders>;

const HEAD_BYTES = 16 * 1024;
const MAX_LEADING_TAGS = 8;

/** Recognises a file from its content. One that is malformed comes back as media that cannot be tagged. */
export function* readMedia(size: number): Reader<Media> {
  let start = 0;
  let head = yield { start, end: HEAD_BYTES };
  for (let tags = 0; id3Length(head) > 0 && tags < MAX_LEADING_TAGS; tags++) {
    start += id3Length(head);
    head = yield { start, end: start + HEAD_BYTES };
  }
  const container = sniffContainer(head) ?? (start > 0 ? 'mp3' : undefined);
  try {
    if (container === 'mp3') return yield* readMp3(size, start, head);
    if (start === 0 && container === 'm4a') return yield* readMp4(size);
    if (start === 0 && (container === 'ogg' || container === 'opus')) return yield* readOgg(size, container);
    return opaque(container, size);
  } catch (error) {
    // A Buffer throws a RangeError where a header points past its own end.
    if (error instanceof RangeError) return opaque(container, size, 'its headers are malformed');
    if (error instanceof Failed && error.failure.kind === 'refused')
      return opaque(container, size, error.failure.message);
    throw error;
  }
}
