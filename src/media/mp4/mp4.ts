import { latin1 } from '../../text/bytes.js';
import { OWN_NAMES, opaque, type Reader, untaggable, type WithHeaders, wholeSeconds } from '../media.js';
import { type Box, boxesIn, childrenOf, contentOf, find } from './boxes.js';
import type { Movie } from './chapters.js';
import { firstOffsetIn, offsetBoxIn } from './offsets.js';

/** The type and the locale, before a value. */
export const DATA_HEADER_BYTES = 8;

export interface Track {
  /** From `trak` down to `stbl`: each box with its children. */
  path: { box: Box; children: Box[] }[];
  id: number;
  handler: string;
  references: Box[];
  offsets: Box | undefined;
}

export interface ListItem {
  box: Box;
  /** The box type, or the name of a free-form item. */
  name: string;
  values: Box[];
}

export interface Mp4Headers {
  format: 'mp4';
  moov: Box;
  children: Box[];
  tracks: Track[];
  userData: Box[];
  /** The children of `udta/meta`. */
  meta: Box[];
  items: ListItem[];
  hasChapters: boolean;
}

export function movieOf(header: Buffer): Movie {
  if (header[0] === 1) return { timescale: header.readUInt32BE(20), duration: Number(header.readBigUInt64BE(24)) };
  return { timescale: header.readUInt32BE(12), duration: header.readUInt32BE(16) };
}

function* readTrack(trak: Box): Reader<Track> {
  const path = [{ box: trak, children: yield* childrenOf(trak) }];
  for (const type of ['mdia', 'minf', 'stbl']) {
    const box = find(path.at(-1)?.children ?? [], type);
    if (!box) throw untaggable('one of its tracks has no sample table');
    path.push({ box, children: yield* childrenOf(box) });
  }
  const [inTrack = [], inMedia = [], , inTable = []] = path.map(({ children }) => children);
  if (find(inTable, 'saio')) throw untaggable('it is encrypted');
  const header = yield* contentOf(find(inTrack, 'tkhd'));
  return {
    path,
    id: header.readUInt32BE(header[0] === 1 ? 20 : 12),
    handler: latin1(yield* contentOf(find(inMedia, 'hdlr')), 8, 12),
    references: yield* childrenOf(find(inTrack, 'tref')),
    offsets: offsetBoxIn(inTable),
  };
}

function* readMeta(meta: Box | undefined): Reader<Box[]> {
  if (!meta) return [];
  // QuickTime's `meta` has no version and flags before its children.
  const lead = yield { start: meta.contentStart, end: meta.contentStart + 8 };
  const children = yield* childrenOf(meta, latin1(lead, 4, 8) === 'hdlr' ? 0 : 4);
  if (find(children, 'keys') || find(children, 'iloc')) throw untaggable('its metadata is not in iTunes form');
  return children;
}

function* readItems(list: Box | undefined): Reader<ListItem[]> {
  const items: ListItem[] = [];
  for (const box of yield* childrenOf(list)) {
    const parts = yield* boxesIn({ start: box.contentStart, end: box.end });
    const name = box.type === '----' ? latin1(yield* contentOf(find(parts, 'name')), 4) : box.type;
    items.push({ box, name, values: parts.filter((part) => part.type === 'data' && part.end <= box.end) });
  }
  return items;
}

function* valueIn(items: ListItem[], name: string): Reader<Buffer> {
  return (yield* contentOf(items.find((item) => item.name === name)?.values[0])).subarray(DATA_HEADER_BYTES);
}

/** The first text that is there, trying the names in order. */
export function* textOf(items: ListItem[], ...names: string[]): Reader<string | undefined> {
  for (const name of names) {
    const value = yield* valueIn(items, name);
    if (value.length > 0) return value.toString();
  }
  return undefined;
}

function* numberOf(items: ListItem[], name: string): Reader<number | undefined> {
  const value = yield* valueIn(items, name);
  return value.length === 4 ? value.readUInt32BE() : undefined;
}

export function* readMp4(size: number): Reader<WithHeaders<Mp4Headers>> {
  const top = yield* boxesIn({ start: 0, end: size });
  const moov = find(top, 'moov');
  if (find(top, 'moof')) throw untaggable('it is a fragmented MP4');
  const dataBoxes = top.filter(({ type }) => type === 'mdat').sort((a, b) => b.end - b.start - (a.end - a.start));
  const [largest] = dataBoxes;
  const incomplete = { ...opaque('m4a', size, 'it is incomplete'), isCut: true };
  if (!moov || !largest || moov.end > size) return incomplete;

  const children = yield* childrenOf(moov);
  if (find(children, 'mvex')) throw untaggable('it is a fragmented MP4');
  if (!find(children, 'mvhd')) throw untaggable('it has no movie header');
  const tracks: Track[] = [];
  for (const child of children) if (child.type === 'trak') tracks.push(yield* readTrack(child));
  // Chapter titles may have an `mdat` of their own, and in a very short file it is the larger.
  const soundAt = yield* firstOffsetIn(tracks.find(({ handler }) => handler === 'soun')?.offsets);
  const mdat = dataBoxes.find(({ start, end }) => start < soundAt && soundAt < end) ?? largest;
  const userData = yield* childrenOf(find(children, 'udta'));
  const meta = yield* readMeta(find(userData, 'meta'));
  const items = yield* readItems(find(meta, 'ilst'));
  const nero = yield* contentOf(find(userData, 'chpl'));
  const hasChapters = nero.length > 9 || tracks.some(({ references }) => find(references, 'chap'));
  const movie = movieOf(yield* contentOf(find(children, 'mvhd')));
  const media: WithHeaders<Mp4Headers> = {
    container: 'm4a',
    size,
    audio: { start: mdat.contentStart, end: mdat.end },
    tags: {
      episodeId: yield* textOf(items, OWN_NAMES.episodeId),
      podcastId: yield* textOf(items, OWN_NAMES.podcastId),
      title: yield* textOf(items, '©nam'),
      album: yield* textOf(items, '©alb'),
      artist: yield* textOf(items, '©ART'),
      albumArtist: yield* textOf(items, 'aART'),
      description: yield* textOf(items, 'desc', 'ldes', '©cmt'),
      guid: yield* textOf(items, 'egid'),
      feedUrl: yield* textOf(items, 'purl'),
      genre: yield* textOf(items, '©gen'),
      episode: yield* numberOf(items, 'tves'),
      season: yield* numberOf(items, 'tvsn'),
      stamp: yield* textOf(items, OWN_NAMES.stamp),
      date: yield* textOf(items, '©day'),
    },
    seconds: wholeSeconds(movie.duration / movie.timescale),
    hasChapters,
    // Anything else past the end is more likely junk, such as an ID3v1 tag, than a box.
    isCut: top.some(({ type, end }) => end > size && /^(mdat|free|udta|meta|uuid)$/.test(type)),
    canTag: true,
    headers: { format: 'mp4', moov, children, tracks, userData, meta, items, hasChapters },
  };
  return mdat.end > size ? { ...incomplete, tags: media.tags, audio: { start: mdat.contentStart, end: size } } : media;
}
