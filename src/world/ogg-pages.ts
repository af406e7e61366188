import { refuse } from '../failure/failure.js';
import { latin1, view } from '../text/bytes.js';

// Here, and not in media/, because the `copy` Action renumbers pages as they stream through.

export const HEADER_BYTES = 27;
export const MAX_SEGMENTS = 255;
export const MAX_PAGE_BYTES = HEADER_BYTES + MAX_SEGMENTS * 256;
export const [AT_FLAGS, AT_GRANULE, AT_SERIAL, AT_SEQUENCE, AT_CRC] = [5, 6, 14, 18, 22];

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
  if (latin1(bytes, 0, 4) !== 'OggS')
    throw refuse('it has data between its Ogg pages', 'It is kept as the publisher sent it.');
  const payloadAt = HEADER_BYTES + bytes.readUInt8(HEADER_BYTES - 1);
  const lacing = bytes.subarray(HEADER_BYTES, payloadAt);
  const size = lacing.reduce((total, length) => total + length, payloadAt);
  if (size > bytes.length) return undefined;
  const [serial, sequence] = [bytes.readUInt32LE(AT_SERIAL), bytes.readUInt32LE(AT_SEQUENCE)];
  return { bytes: bytes.subarray(0, size), serial, sequence, lacing, payload: bytes.subarray(payloadAt, size) };
}

/** The CRC that a page should have. Clears the one that it has. */
export function crcOf(page: Buffer): number {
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
