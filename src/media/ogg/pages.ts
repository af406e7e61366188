import { latin1, view } from '../../text/bytes.js';
import { untaggable } from '../media.js';

const HEADER_BYTES = 27;
const MAX_SEGMENTS = 255;
export const MAX_PAGE_BYTES = HEADER_BYTES + MAX_SEGMENTS * 256;
const [AT_FLAGS, AT_GRANULE, AT_SERIAL, AT_SEQUENCE, AT_CRC] = [5, 6, 14, 18, 22];
const CONTINUED = 1;

let crcTable: Int32Array | undefined;

/** Ogg's CRC runs the other way round from zlib's. */
function crcOfByte(_: unknown, byte: number): number {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
}

export interface Page {
  bytes: Buffer;
  serial: number;
  sequence: number;
  lacing: Uint8Array;
  payload: Uint8Array;
}

/** The page that starts at `at`; nothing if the bytes end before it does. */
export function pageAt(source: Uint8Array, at: number): Page | undefined {
  const bytes = view(source).subarray(at);
  if (bytes.length < HEADER_BYTES) return undefined;
  if (latin1(bytes, 0, 4) !== 'OggS') throw untaggable('it has data between its Ogg pages');
  const payloadAt = HEADER_BYTES + bytes.readUInt8(HEADER_BYTES - 1);
  const lacing = bytes.subarray(HEADER_BYTES, payloadAt);
  const size = lacing.reduce((total, length) => total + length, payloadAt);
  if (size > bytes.length) return undefined;
  const [serial, sequence] = [bytes.readUInt32LE(AT_SERIAL), bytes.readUInt32LE(AT_SEQUENCE)];
  return { bytes: bytes.subarray(0, size), serial, sequence, lacing, payload: bytes.subarray(payloadAt, size) };
}

/** The CRC that a page should have. Clears the one that it has. */
function crcOf(page: Buffer): number {
  page.writeInt32LE(0, AT_CRC);
  crcTable ??= Int32Array.from({ length: 256 }, crcOfByte);
  let crc = 0;
  for (let at = 0; at < page.length; at++) crc = (crc << 8) ^ (crcTable[(crc >>> 24) ^ (page[at] ?? 0)] ?? 0);
  return crc;
}

/** Shifts one stream's page numbers in place, and returns how many bytes of whole pages there were. */
export function renumberPages(bytes: Uint8Array, { serial, by }: { serial: number; by: number }): number {
  let at = 0;
  for (let page = pageAt(bytes, 0); page; page = pageAt(bytes, at)) {
    at += page.bytes.length;
    if (page.serial !== serial) continue;
    // A page that was corrupt keeps a wrong CRC, so that players still skip it.
    const error = page.bytes.readInt32LE(AT_CRC) ^ crcOf(page.bytes);
    page.bytes.writeUInt32LE((page.sequence + by) >>> 0, AT_SEQUENCE);
    page.bytes.writeInt32LE(crcOf(page.bytes) ^ error, AT_CRC);
  }
  // Less than a page is the cut end of the file, which is passed on as it is.
  return at || bytes.length;
}

/** Lays header packets out on pages, the last of which ends with the last packet. */
export function paginate(packets: Uint8Array[], serial: number, firstSequence: number): Buffer[] {
  const lacing = packets.flatMap(({ length }) => [...Array<number>(Math.floor(length / 255)).fill(255), length % 255]);
  const payload = Buffer.concat(packets);
  const pages: Buffer[] = [];
  for (let segment = 0, at = 0; segment < lacing.length; segment += MAX_SEGMENTS) {
    const lengths = lacing.slice(segment, segment + MAX_SEGMENTS);
    const size = lengths.reduce((total, length) => total + length, 0);
    const page = Buffer.concat([
      Buffer.from('OggS'),
      Buffer.alloc(HEADER_BYTES - 5),
      Uint8Array.of(lengths.length, ...lengths),
      payload.subarray(at, at + size),
    ]);
    page.writeUInt8(lacing[segment - 1] === 255 ? CONTINUED : 0, AT_FLAGS);
    // A page on which no packet ends has no position.
    page.writeBigInt64LE(lengths.every((length) => length === 255) ? -1n : 0n, AT_GRANULE);
    page.writeUInt32LE(serial, AT_SERIAL);
    page.writeUInt32LE(firstSequence + pages.length, AT_SEQUENCE);
    page.writeInt32LE(crcOf(page), AT_CRC);
    pages.push(page);
    at += size;
  }
  return pages;
}
