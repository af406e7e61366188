import { crc32 } from 'node:zlib';
import { renumberPages } from '../media/ogg/pages.js';
import { formatChecksum } from '../text/hash.js';
import type { Copied, Piece, Span } from './protocol.js';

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
    const audio = ready.subarray(Math.max(0, this.audio.start - at), Math.max(0, this.audio.end - at));
    if (audio.length > 0) this.audioCrc = crc32(audio, this.audioCrc);
    this.addNew(ready);
    return ready;
  }

  result(): Copied {
    return { size: this.size, checksum: formatChecksum(this.crc), audioChecksum: formatChecksum(this.audioCrc) };
  }
}
