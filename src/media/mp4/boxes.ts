import { LIMITS } from '../../limits.js';
import { latin1, view } from '../../text/bytes.js';
import type { Piece, Span } from '../../world/protocol.js';
import { type Reader, sizeOf, uint32, untaggable } from '../media.js';

const HEADER_BYTES = 8;
const MAX_SIBLINGS = 4096;

/** Where a box lies in the file. Its content is read only when needed, since sample tables can be huge. */
export interface Box extends Span {
  type: string;
  contentStart: number;
}

/** The boxes in a span. The last may claim to end past it. */
export function* boxesIn({ start, end }: Span): Reader<Box[]> {
  const boxes: Box[] = [];
  for (let at = start; at + HEADER_BYTES <= end; ) {
    const header = view(yield { start: at, end: at + 16 });
    const type = latin1(header, 4, 8);
    // QuickTime pads some lists with zeros.
    if (header.readBigUInt64BE(0) === 0n) break;
    const isLong = header.readUInt32BE(0) === 1;
    const size = isLong ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0) || end - at;
    const box = { type, start: at, contentStart: at + (isLong ? 16 : HEADER_BYTES), end: at + size };
    if (box.end < box.contentStart) throw untaggable('its MP4 boxes are malformed');
    boxes.push(box);
    if (type === 'moof') break;
    if (boxes.length > MAX_SIBLINGS) throw untaggable('it has too many MP4 boxes');
    at = box.end;
  }
  return boxes;
}

export function* childrenOf(parent: Box | undefined, skipBytes = 0): Reader<Box[]> {
  if (!parent) return [];
  const children = yield* boxesIn({ start: parent.contentStart + skipBytes, end: parent.end });
  if (children.some(({ end }) => end > parent.end)) throw untaggable('its MP4 boxes are malformed');
  return children;
}

export function find(boxes: Box[], type: string): Box | undefined {
  return boxes.find((box) => box.type === type);
}

export function* contentOf(box: Box | undefined): Reader<Buffer> {
  if (!box) return Buffer.alloc(0);
  if (box.end - box.contentStart > LIMITS.tagBytes) throw untaggable('its MP4 headers are too large');
  return view(yield { start: box.contentStart, end: box.end });
}

export function spanOf({ start, end }: Box): Span {
  return { start, end };
}

export function box(type: string, ...content: (Piece | Piece[])[]): Piece[] {
  const pieces = content.flat();
  return [Buffer.concat([uint32(HEADER_BYTES + sizeOf(pieces)), Buffer.from(type, 'latin1')]), ...pieces];
}
