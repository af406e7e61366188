import { crc32 } from 'node:zlib';
import { formatChecksum } from '../text/hash.js';
import { renumberPages } from './ogg-pages.js';
import type { Copied, Piece, Span } from './protocol.js';

const POLYNOMIAL = 0xedb88320;
const [ONE, X_TO_THE_8] = [1 << 31, 1 << 23];

/** The product of two polynomials, modulo that of CRC-32 and in its bit order. */
function multiply(a: number, b: number): number {
  let product = 0;
  for (let bit = ONE, shifted = b; bit !== 0; bit >>>= 1) {
    if (a & bit) product ^= shifted;
    shifted = (shifted >>> 1) ^ (shifted & 1 ? POLYNOMIAL : 0);
  }
  return product;
}

/** The CRC of two runs of bytes, one after the other, from the CRC of each. */
function joinCrcs(first: number, second: number, secondBytes: number): number {
  let shifted = first;
  for (let left = secondBytes, power = X_TO_THE_8; left > 0; left = Math.floor(left / 2)) {
    if (left % 2) shifted = multiply(shifted, power);
    power = multiply(power, power);
  }
  return (shifted ^ second) >>> 0;
}

/** The part of the `copy` Action that does not depend on where bytes are kept. */
export class Copier {
  size = 0;
  private crc = 0;
  private audioCrc = 0;

  constructor(private readonly audio: Span) {}

  addNew(bytes: Uint8Array): void {
    // An empty buffer would reset the running checksum.
    if (bytes.length > 0) this.crc = crc32(bytes, this.crc);
    this.size += bytes.length;
  }

  /** Takes bytes read at `at`, changes them in place if need be, and returns as many as are ready to write. */
  addSource(bytes: Uint8Array, at: number, piece: Exclude<Piece, Uint8Array>): Uint8Array {
    const ready = piece.renumber ? bytes.subarray(0, renumberPages(bytes, piece.renumber)) : bytes;
    const [start, end] = [Math.max(0, this.audio.start - at), Math.max(0, this.audio.end - at)];
    this.addNew(ready.subarray(0, start));
    this.addAudio(ready.subarray(start, end));
    this.addNew(ready.subarray(end));
    return ready;
  }

  result(): Copied {
    return { size: this.size, checksum: formatChecksum(this.crc), audioChecksum: formatChecksum(this.audioCrc) };
  }

  /** Audio counts towards both checksums, and is read once. */
  private addAudio(bytes: Uint8Array): void {
    const crc = crc32(bytes);
    this.crc = joinCrcs(this.crc, crc, bytes.length);
    this.audioCrc = joinCrcs(this.audioCrc, crc, bytes.length);
    this.size += bytes.length;
  }
}
