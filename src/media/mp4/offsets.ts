import { type Reader, untaggable } from '../media.js';
import { type Box, contentOf } from './boxes.js';

/** After the version, flags and count. */
const FIRST_ENTRY_AT = 8;

/** A track's chunk offsets, which count from the start of the file. */
export interface OffsetTable {
  box: Box;
  content: Buffer;
}

export function offsetBoxIn(sampleTable: Box[]): Box | undefined {
  return sampleTable.find(({ type }) => type === 'stco' || type === 'co64');
}

function countOf({ content }: OffsetTable): number {
  return content.readUInt32BE(4);
}

function widthOf({ type }: Box): number {
  return type === 'co64' ? 8 : 4;
}

function offsetAt({ box, content }: OffsetTable, at: number): number {
  return widthOf(box) === 8 ? Number(content.readBigUInt64BE(at)) : content.readUInt32BE(at);
}

/** Where a track's samples start, or 0 if it has none. */
export function* firstOffsetIn(box: Box | undefined): Reader<number> {
  if (!box) return 0;
  const end = Math.min(box.end, box.contentStart + FIRST_ENTRY_AT + widthOf(box));
  const table = { box, content: yield* contentOf({ ...box, end }) };
  return countOf(table) === 0 ? 0 : offsetAt(table, FIRST_ENTRY_AT);
}

export function shiftOffsets(table: OffsetTable, from: number, by: number): void {
  const width = widthOf(table.box);
  for (let at = FIRST_ENTRY_AT, left = countOf(table); left > 0; at += width, left--) {
    const offset = offsetAt(table, at);
    if (offset < from) continue;
    if (width === 8) table.content.writeBigUInt64BE(BigInt(offset + by), at);
    else if (offset + by <= 0xffffffff) table.content.writeUInt32BE(offset + by, at);
    else throw untaggable('tags would push it past the 4 GiB that its offsets can reach');
  }
}
