const HIGH_WATER_BYTES = 1 << 20;

export interface Flow {
  pause(): void;
  resume(): void;
  abort(reason: Error): void;
}

/** Bytes on their way from a producer. Unlike a stream, it hands over all that arrived before it reports a failure. */
export class Body {
  private chunks: Buffer[] = [];
  private size = 0;
  private ending: { error?: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly flow: Flow) {}

  push(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size >= HIGH_WATER_BYTES) this.flow.pause();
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

  private async fill(length: number): Promise<void> {
    while (this.size < length && !this.ending) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.size < length && this.ending?.error) throw this.ending.error;
  }
}
