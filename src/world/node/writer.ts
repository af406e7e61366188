import fs from 'node:fs';
import { cannotFlush } from './errors.js';

const FLUSH_EVERY_BYTES = 8 << 20;

/** Writes a long file, flushing in the background, so that the disk works meanwhile and a power cut costs little. */
export class Writer {
  private unflushedBytes = 0;
  private flushing: Promise<void> | undefined;
  private flushError: unknown;

  private constructor(private readonly file: fs.promises.FileHandle) {}

  static async open(path: string, mode: 'a' | 'w'): Promise<Writer> {
    return new Writer(await fs.promises.open(path, mode));
  }

  async write(chunks: Uint8Array[]): Promise<void> {
    const total = chunks.reduce((size, chunk) => size + chunk.length, 0);
    const { bytesWritten } = await this.file.writev(chunks);
    // It may stop short with no error, as it does when the disk fills.
    if (bytesWritten < total) await this.file.writeFile(Buffer.concat(chunks).subarray(bytesWritten));
    this.unflushedBytes += total;
    if (this.unflushedBytes >= FLUSH_EVERY_BYTES) this.flushing ??= this.flush();
  }

  async close(): Promise<void> {
    await this.flushing;
    await this.file.close();
    // A failed flush is reported once only, so a later one would not show that data was lost.
    if (this.flushError && !cannotFlush(this.flushError)) throw this.flushError;
  }

  private async flush(): Promise<void> {
    this.unflushedBytes = 0;
    await this.file.datasync().catch((error: unknown) => {
      this.flushError = error;
    });
    this.flushing = undefined;
  }
}
