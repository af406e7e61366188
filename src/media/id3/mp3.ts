import { LIMITS } from '../../limits.js';
import { latin1, view } from '../../text/bytes.js';
import {
  type FoundTags,
  OWN_NAMES,
  opaque,
  positionIn,
  type Reader,
  untaggable,
  type WithHeaders,
  wholeSeconds,
} from '../media.js';
import { mpegDurationMs } from './mpeg.js';
import { id3Length, parseTag, type Tag } from './tag.js';
import { stringsOf } from './text.js';

const ID3V1_BYTES = 128;
const APE_FOOTER_BYTES = 32;

function foundTags({ frames, version }: Tag): FoundTags {
  const all = (id: string) => frames.filter((frame) => frame.id === id).map((frame) => stringsOf(frame, version));
  const text = (id: string) => all(id)[0]?.[0] || undefined;
  const custom = (name: string) => all('TXXX').find(([description]) => description === name)?.[1];
  const comment = all('COMM').find(([description]) => !description)?.[1];
  const dayMonth = text('TDAT') ?? '';
  return {
    episodeId: custom(OWN_NAMES.episodeId),
    podcastId: custom(OWN_NAMES.podcastId),
    title: text('TIT2'),
    album: text('TALB'),
    artist: text('TPE1'),
    albumArtist: text('TPE2'),
    description: text('TDES') ?? (comment || undefined),
    guid: text('TGID'),
    feedUrl: text('WFED'),
    genre: text('TCON'),
    episode: positionIn(text('TRCK')),
    season: positionIn(text('TPOS')),
    stamp: custom(OWN_NAMES.stamp),
    date: text('TDRC') ?? (dayMonth ? `${text('TYER')}-${dayMonth.slice(2)}-${dayMonth.slice(0, 2)}` : undefined),
  };
}

/** Where the audio ends, before any ID3v1 and APE tags. */
function* audioEnd(start: number, size: number): Reader<number> {
  const from = Math.max(start, size - ID3V1_BYTES - APE_FOOTER_BYTES);
  let tail = yield { start: from, end: size };
  if (tail.length >= ID3V1_BYTES && latin1(tail.subarray(-ID3V1_BYTES), 0, 3) === 'TAG')
    tail = tail.subarray(0, -ID3V1_BYTES);
  const footer = view(tail.subarray(-APE_FOOTER_BYTES));
  const hasApe = footer.length === APE_FOOTER_BYTES && latin1(footer, 0, 8) === 'APETAGEX';
  const apeBytes = hasApe ? footer.readUInt32LE(12) + (footer.readUInt8(23) & 0x80 ? APE_FOOTER_BYTES : 0) : 0;
  return Math.max(start, from + tail.length - apeBytes);
}

/** `start` is where the leading tags end, and `head` is what follows them. Only the first tag is rewritten. */
export function* readMp3(size: number, start: number, head: Uint8Array): Reader<WithHeaders<Id3Headers>> {
  if (start >= size) return { ...opaque('mp3', size, 'it ends inside its ID3 tag'), isCut: true };
  const tagBytes = start > 0 ? id3Length(yield { start: 0, end: 10 }) : 0;
  if (tagBytes > LIMITS.tagBytes) throw untaggable('its ID3 tag is too large');
  const tag: Tag = tagBytes > 0 ? parseTag(yield { start: 0, end: tagBytes }) : { version: 3, frames: [] };
  const end = yield* audioEnd(start, size);
  const durationMs = mpegDurationMs(head, end - start);
  return {
    container: 'mp3',
    size,
    audio: { start, end },
    tags: foundTags(tag),
    seconds: wholeSeconds(durationMs / 1000),
    hasChapters: tag.frames.some(({ id }) => id === 'CHAP'),
    isCut: false,
    canTag: true,
    headers: { format: 'id3', tag, tagBytes, durationMs },
  };
}

export interface Id3Headers {
  format: 'id3';
  tag: Tag;
  tagBytes: number;
  durationMs: number;
}
