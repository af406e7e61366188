import type { Piece } from '../../world/protocol.js';
import { type Reader, sizeOf, type TagFields, uint32, untaggable } from '../media.js';
import { type Box, box, contentOf, find, spanOf } from './boxes.js';
import { chapterSamples, chapterTrack, neroChapters } from './chapters.js';
import { itemList } from './items.js';
import { type Mp4Headers, movieOf, type Track } from './mp4.js';
import { type OffsetTable, shiftOffsets } from './offsets.js';

const BOX_HEADER_BYTES = 8;

function without(boxes: Box[], ...types: string[]): Piece[] {
  return boxes.filter(({ type }) => !types.includes(type)).map(spanOf);
}

function rebuildTrack({ path, references }: Track, table: OffsetTable, chapterTrackId: number | undefined): Piece[] {
  let inner = { old: table.box, pieces: box(table.box.type, table.content) };
  for (const { box: old, children } of path.toReversed()) {
    const refers = old.type === 'trak' && chapterTrackId !== undefined;
    const pieces = children.flatMap((child): Piece[] => {
      if (refers && child.type === 'tref') return [];
      if (child !== inner.old) return [spanOf(child)];
      return refers
        ? [...box('tref', references.map(spanOf), box('chap', uint32(chapterTrackId))), ...inner.pieces]
        : inner.pieces;
    });
    inner = { old, pieces: box(old.type, pieces) };
  }
  return inner.pieces;
}

function* userData({ userData: existing, meta, items }: Mp4Headers, fields: TagFields, nero: Piece[]): Reader<Piece[]> {
  const handler = box('hdlr', uint32(0, 0), Buffer.from('mdirappl'), Buffer.alloc(9));
  const newMeta = box(
    'meta',
    uint32(0),
    handler,
    yield* itemList(items, fields),
    without(meta, 'hdlr', 'ilst', 'free'),
  );
  return box('udta', newMeta, without(existing, 'meta', nero.length > 0 ? 'chpl' : ''), nero);
}

/** Rewrites `moov` where it lies. Whatever comes after it moves, so every offset to there is corrected. */
export function* spliceMp4(headers: Mp4Headers, size: number, fields: TagFields): Reader<Piece[]> {
  const { moov, children, tracks } = headers;
  const chapters = headers.hasChapters ? [] : (fields.chapters ?? []);
  const chapterTrackId = chapters.length > 0 ? Math.max(0, ...tracks.map(({ id }) => id)) + 1 : undefined;
  const movieHeader = yield* contentOf(find(children, 'mvhd'));
  if (chapterTrackId) movieHeader.writeUInt32BE(chapterTrackId + 1, movieHeader.length - 4);

  const tables: OffsetTable[] = [];
  const trackBoxes: Piece[] = [];
  for (const track of tracks) {
    if (!track.offsets) throw untaggable('one of its tracks has no chunk offsets');
    const table = { box: track.offsets, content: yield* contentOf(track.offsets) };
    tables.push(table);
    trackBoxes.push(...rebuildTrack(track, table, /^(soun|vide)$/.test(track.handler) ? chapterTrackId : undefined));
  }
  const udta = yield* userData(headers, fields, chapterTrackId ? neroChapters(chapters) : []);
  const others = children.filter(
    (child) => child.type !== 'mvhd' && child.type !== 'trak' && child !== find(children, 'udta'),
  );
  const build = (samplesAt: number) => {
    const added = chapterTrackId ? chapterTrack(chapters, chapterTrackId, movieOf(movieHeader), samplesAt) : [];
    return box('moov', box('mvhd', movieHeader), trackBoxes, added, others.map(spanOf), udta);
  };
  // The new box is the same size wherever the samples lie, so a first build tells where that is.
  const middle = build(moov.start + sizeOf(build(0)) + BOX_HEADER_BYTES);
  if (chapterTrackId) middle.push(...box('mdat', Buffer.concat(chapterSamples(chapters))));
  for (const table of tables) shiftOffsets(table, moov.end, sizeOf(middle) - (moov.end - moov.start));
  return [{ start: 0, end: moov.start }, ...middle, { start: moov.end, end: size }];
}
