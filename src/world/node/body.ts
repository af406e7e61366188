const HIGH_WATER_BYTES = 1 << 20;
/** Many replies may wait for their turn to be read, so each holds little until then. */
const UNREAD_HIGH_WATER_BYTES = 1 << 15;

export interface Flow {
  pause(): void;
  resume(): void;
  abort(reason: Error): void;
}

/** Bytes on their way from a producer. Unlike a stream, it hands over all that arrived before it reports a failure. */
export class Body {
  private chunks: Buffer[] = [];
  private size = 0;
  private highWaterBytes = UNREAD_HIGH_WATER_BYTES;
  private ending: { error?: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly flow: Flow) {}

  push(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size >= this.highWaterBytes) this.flow.pause();
    this.wake?.();
  }

  end(error?: unknown): void {
    this.ending ??= { error };
    this.wake?.();
  }

  close(reason: Error): void {
    const wasOpen = !this.ending;
    this.chunks = [];
    this.size = 0;
    this.ending = { error: reason };
    this.wake?.();
    if (wasOpen) this.flow.abort(reason);
  }

  async peek(length: number): Promise<Buffer> {
    await this.fill(length);
    return Buffer.concat(this.chunks, Math.min(length, this.size));
  }

  /** All that has arrived; nothing once the body has ended. */
  async take(): Promise<Buffer[]> {
    await this.fill(1);
    const { chunks } = this;
    this.chunks = [];
    this.size = 0;
    if (!this.ending) this.flow.resume();
    return chunks;
  }

  /** Drops bytes that `peek` has shown. */
  skip(length: number): void {
    this.size -= length;
    for (let left = length; left > 0 && this.chunks[0]; ) {
      const [first] = this.chunks;
      if (first.length > left) this.chunks[0] = first.subarray(left);
      else this.chunks.shift();
      left -= first.length;
    }
  }

  putBack(chunk: Buffer): void {
    this.chunks.unshift(chunk);
    this.size += chunk.length;
  }

  private async fill(length: number): Promise<void> {
    this.highWaterBytes = Math.max(HIGH_WATER_BYTES, length);
    if (this.size < length && !this.ending) this.flow.resume();
    while (this.size < length && !this.ending) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.size < length && this.ending?.error) throw this.ending.error;
  }
}
