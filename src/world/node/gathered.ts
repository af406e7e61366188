import { LIMITS } from '../../limits.js';

const GROWTH = 8;
/** No body that is read whole may be larger than a feed, and one is cut off some way past its limit. */
const MOST_GUESSED_BYTES = LIMITS.feedBytes + (2 << 20);
const SPARE_ROOM_BYTES = 4 << 20;

/**
 * A body's bytes in one buffer. Joining its chunks at the end would hold it twice, while room that was reserved and
 * never written costs no memory.
 */
export class Gathered {
  private room: Buffer;
  private size = 0;
  private readonly borrowed: Buffer | undefined;

  /** With `spares`, it starts in one of those buffers. V8 would let tens of spent ones pile up before it frees any. */
  constructor(
    private readonly statedBytes: number,
    private readonly spares: Buffer[] | undefined,
  ) {
    this.borrowed = spares && (spares.pop() ?? Buffer.allocUnsafeSlow(SPARE_ROOM_BYTES));
    this.room = this.borrowed ?? Buffer.alloc(0);
  }

  get bytes(): Buffer {
    return this.room.subarray(0, this.size);
  }

  add(chunk: Buffer): void {
    const needed = this.size + chunk.length;
    if (needed > this.room.length) {
      const guess = needed <= this.statedBytes ? this.statedBytes : needed * GROWTH;
      const { bytes } = this;
      this.room = Buffer.allocUnsafeSlow(Math.max(needed, Math.min(guess, MOST_GUESSED_BYTES)));
      this.room.set(bytes);
    }
    this.room.set(chunk, this.size);
    this.size = needed;
  }

  giveBack(): void {
    if (!this.borrowed) return;
    this.spares?.push(this.borrowed);
    // Memory that is moved to a new owner goes at the next minor collection, and does not wait for a full one.
    const outgrown = this.room.buffer as ArrayBuffer;
    if (this.room !== this.borrowed) structuredClone(outgrown, { transfer: [outgrown] });
  }
}
