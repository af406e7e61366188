import type { Piece } from '../world/protocol.js';
import { withFields } from './id3/frames.js';
import { formatTag } from './id3/tag.js';
import type { Media } from './inspect.js';
import { type Reader, sizeOf, type TagFields, untaggable } from './media.js';
import { spliceMp4 } from './mp4/splice.js';
import { spliceOgg } from './ogg/splice.js';
import { formatStamp } from './stamp.js';

/** Lets a tag editor make a small change without rewriting the file. */
const ID3_PADDING_BYTES = 512;

function* build({ headers, size, obstacle }: Media, fields: TagFields): Reader<Piece[]> {
  try {
    switch (headers?.format) {
      case 'id3':
        return [
          formatTag(withFields(headers.tag, fields, headers.durationMs), ID3_PADDING_BYTES),
          { start: headers.tagBytes, end: size },
        ];
      case 'mp4':
        return yield* spliceMp4(headers, size, fields);
      case 'ogg':
        return spliceOgg(headers, size, fields);
      default:
        throw untaggable(obstacle ?? 'its format takes no tags');
    }
  } catch (error) {
    throw error instanceof RangeError ? untaggable('its headers are malformed') : error;
  }
}

/** The file with these tags, as new headers around spans of the old file. */
export function* splice(media: Media, given: TagFields): Reader<Piece[]> {
  const fields = {
    ...given,
    episode: given.episode && Math.floor(given.episode),
    // A feed that has since been marked private must not stay in the files that we tagged.
    dropsAddresses: media.tags.episodeId !== undefined,
  };
  const size = sizeOf(yield* build(media, { ...fields, stamp: formatStamp({ size: 0, audioStart: 0 }, fields) }));
  // Wrong where the headers follow the audio, but such a file has no tag left once it is cut.
  const audioStart = Math.max(0, media.audio.start + size - media.size);
  return yield* build(media, { ...fields, stamp: formatStamp({ size, audioStart }, fields) });
}
