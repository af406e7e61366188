import type { Piece } from '../../world/protocol.js';
import type { Chapter } from '../media.js';
import { uint32 } from '../media.js';
import { box } from './boxes.js';

// Players read one kind of chapters or the other, so both are written: Nero's list and QuickTime's text track.

const MAX_NERO = 255;
const MS_TIMESCALE = 1000;
const UNDETERMINED_LANGUAGE = 0x55c40000;
const IDENTITY_MATRIX = uint32(0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000);
const IN_MOVIE_BUT_DISABLED = 2;
const UTF8_MARK = Buffer.concat([uint32(12), Buffer.from('encd'), uint32(0x100)]);

export interface Movie {
  timescale: number;
  duration: number;
}

export function neroChapters(chapters: Chapter[]): Piece[] {
  const entries = chapters.slice(0, MAX_NERO).map(({ startMs, title }) => {
    const entry = Buffer.alloc(9 + MAX_NERO);
    entry.writeBigUInt64BE(BigInt(startMs) * 10_000n);
    const length = entry.write(title, 9);
    entry.writeUInt8(length, 8);
    return entry.subarray(0, 9 + length);
  });
  return box('chpl', Buffer.concat([uint32(0x01000000, 0), Uint8Array.of(entries.length), ...entries]));
}

/** A text track starts at 0 with no gap, so a first chapter that starts later gets a nameless one before it. */
function fromTheStart(chapters: Chapter[]): Chapter[] {
  return chapters[0]?.startMs ? [{ startMs: 0, title: '' }, ...chapters] : chapters;
}

export function chapterSamples(chapters: Chapter[]): Buffer[] {
  return fromTheStart(chapters).map(({ title }) => {
    const text = Buffer.from(title);
    return Buffer.concat([uint32(text.length).subarray(2), text, UTF8_MARK]);
  });
}

function sampleTable(chapters: Chapter[], endMs: number, samplesAt: number): Piece[] {
  const starts = fromTheStart(chapters).map(({ startMs }) => startMs);
  const offset = Buffer.alloc(8);
  offset.writeBigUInt64BE(BigInt(samplesAt));
  const plainTextStyle = Buffer.alloc(44);
  return box(
    'stbl',
    box('stsd', uint32(0, 1), box('text', uint32(0, 1), plainTextStyle)),
    box(
      'stts',
      uint32(0, starts.length, ...starts.flatMap((start, index) => [1, (starts[index + 1] ?? endMs) - start])),
    ),
    box('stsc', uint32(0, 1, 1, starts.length, 1)),
    box('stsz', uint32(0, 0, starts.length, ...chapterSamples(chapters).map(({ length }) => length))),
    box('co64', uint32(0, 1), offset),
  );
}

/** `samplesAt` is where the chapter samples lie in the new file. */
export function chapterTrack(chapters: Chapter[], id: number, movie: Movie, samplesAt: number): Piece[] {
  const movieMs = Math.round((movie.duration / (movie.timescale || 1)) * MS_TIMESCALE);
  const endMs = Math.max(movieMs, (chapters.at(-1)?.startMs ?? 0) + 1);
  const baseMedia = box('gmhd', box('gmin', uint32(0, 0x00408000, 0x80008000, 0)), box('text', IDENTITY_MATRIX));
  const inThisFile = box('dinf', box('dref', uint32(0, 1), box('url ', uint32(1))));
  return box(
    'trak',
    box(
      'tkhd',
      uint32(IN_MOVIE_BUT_DISABLED, 0, 0, id, 0, Math.min(movie.duration, 0xffffffff), 0, 0, 0, 0),
      IDENTITY_MATRIX,
      uint32(0, 0),
    ),
    box(
      'mdia',
      box('mdhd', uint32(0, 0, 0, MS_TIMESCALE, endMs, UNDETERMINED_LANGUAGE)),
      box('hdlr', uint32(0, 0), Buffer.from('text'), Buffer.alloc(13)),
      box('minf', baseMedia, inThisFile, sampleTable(chapters, endMs, samplesAt)),
    ),
  );
}
