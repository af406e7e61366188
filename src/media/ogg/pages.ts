import {
  AT_CRC,
  AT_FLAGS,
  AT_GRANULE,
  AT_SEQUENCE,
  AT_SERIAL,
  crcOf,
  HEADER_BYTES,
  MAX_SEGMENTS,
} from '../../world/ogg-pages.js';

const CONTINUED = 1;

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
