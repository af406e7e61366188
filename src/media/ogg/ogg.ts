import { LIMITS } from '../../limits.js';
import { latin1, view } from '../../text/bytes.js';
import { AT_GRANULE, AT_SERIAL, MAX_PAGE_BYTES, pageAt } from '../../world/ogg-pages.js';
import type { Span } from '../../world/protocol.js';
import { OWN_NAMES, opaque, positionIn, type Reader, untaggable, type WithHeaders, wholeSeconds } from '../media.js';
import { type Comments, FEED_URL, GUID, listsChapters, nameOf, parseComments, valueIn } from './comments.js';

const CODECS = [
  { first: 'OpusHead', signature: 'OpusTags', headerPackets: 2, hertzOf: () => 48_000 },
  {
    first: '\x01vorbis',
    signature: '\x03vorbis',
    headerPackets: 3,
    hertzOf: (header: Uint8Array) => view(header).readUInt32LE(12),
  },
];

export interface OggHeaders {
  format: 'ogg';
  serial: number;
  /** The first page holds the codec's identification alone, and is never changed. */
  firstPageEnd: number;
  firstSequence: number;
  comments: Comments;
  /** The header packets after the comments. */
  setup: Uint8Array[];
  audioStart: number;
  audioSequence: number;
}

/** The position that the stream's last page states, or 0. */
function* sampleCount({ start, end }: Span, serial: number): Reader<number> {
  const tail = view(yield { start: Math.max(start, end - MAX_PAGE_BYTES), end });
  const at = tail.lastIndexOf('OggS');
  const isOurs = at >= 0 && at + AT_SERIAL + 4 <= tail.length && tail.readUInt32LE(at + AT_SERIAL) === serial;
  return isOurs ? Number(tail.readBigInt64LE(at + AT_GRANULE)) : 0;
}

export function* readOgg(size: number, container: 'ogg' | 'opus'): Reader<WithHeaders<OggHeaders>> {
  const cut = { ...opaque(container, size, 'it ends inside its headers'), isCut: true };
  const first = pageAt(yield { start: 0, end: MAX_PAGE_BYTES }, 0);
  if (!first) return cut;
  const codec = CODECS.find((known) => latin1(first.payload, 0, 8).startsWith(known.first));
  if (!codec) return opaque(container, size);

  const packets = [first.payload];
  let segments: Uint8Array[] = [];
  let [at, sequence] = [first.bytes.length, first.sequence];
  while (packets.length < codec.headerPackets) {
    const page = pageAt(yield { start: at, end: at + MAX_PAGE_BYTES }, 0);
    if (!page) return cut;
    if (page.serial !== first.serial) throw untaggable('it holds several Ogg streams');
    if (at > LIMITS.tagBytes) throw untaggable('its Ogg headers are too large');
    let offset = 0;
    for (const length of page.lacing) {
      if (packets.length === codec.headerPackets) throw untaggable('its audio starts on a header page');
      segments.push(page.payload.subarray(offset, offset + length));
      offset += length;
      if (length === 255) continue;
      packets.push(Buffer.concat(segments));
      segments = [];
    }
    [at, sequence] = [at + page.bytes.length, page.sequence];
  }
  const [, packet = first.payload, ...setup] = packets;
  if (!latin1(packet, 0, 8).startsWith(codec.signature)) throw untaggable('it has no comment header');
  const comments = parseComments(packet, codec.signature.length);
  const text = (name: string) => comments.comments.filter((comment) => nameOf(comment) === name).map(valueIn)[0];
  const { serial } = first;
  return {
    container,
    size,
    audio: { start: at, end: size },
    firstPage: { serial, sequence: sequence + 1 },
    tags: {
      episodeId: text(OWN_NAMES.episodeId),
      podcastId: text(OWN_NAMES.podcastId),
      title: text('TITLE'),
      album: text('ALBUM'),
      artist: text('ARTIST'),
      albumArtist: text('ALBUMARTIST'),
      description: text('DESCRIPTION') ?? text('COMMENT'),
      guid: text(GUID),
      feedUrl: text(FEED_URL),
      genre: text('GENRE'),
      episode: positionIn(text('TRACKNUMBER')),
      season: positionIn(text('DISCNUMBER')),
      stamp: text(OWN_NAMES.stamp),
      date: text('DATE'),
    },
    seconds: wholeSeconds((yield* sampleCount({ start: at, end: size }, serial)) / codec.hertzOf(first.payload)),
    hasChapters: listsChapters(comments),
    isCut: false,
    canTag: true,
    headers: {
      format: 'ogg',
      serial,
      firstPageEnd: first.bytes.length,
      firstSequence: first.sequence,
      comments,
      setup,
      audioStart: at,
      audioSequence: sequence + 1,
    },
  };
}
