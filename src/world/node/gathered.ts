const GROWTH = 8;
/** A body is cut off some way past its limit. */
const OVERSHOOT_BYTES = 2 << 20;

/**
 * A body's bytes in one buffer. Joining its chunks at the end would hold it twice, while room that was reserved and
 * never written costs no memory.
 */
export class Gathered {
  private room = Buffer.alloc(0);
  private size = 0;

  constructor(private readonly expectedBytes: number) {}

  get bytes(): Buffer {
    return this.room.subarray(0, this.size);
  }

  /** `maxBytes` bounds the room that is reserved on the host's word. */
  add(chunk: Buffer, maxBytes: number): void {
    const needed = this.size + chunk.length;
    if (needed > this.room.length) {
      const isAsExpected = needed <= this.expectedBytes && this.expectedBytes <= maxBytes;
      const guess = Math.min(needed * GROWTH, Math.max(needed, maxBytes) + OVERSHOOT_BYTES);
      const { bytes } = this;
      this.room = Buffer.allocUnsafeSlow(isAsExpected ? this.expectedBytes : guess);
      this.room.set(bytes);
    }
    this.room.set(chunk, this.size);
    this.size = needed;
  }
}
