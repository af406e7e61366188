import { finished } from 'node:stream/promises';
import zlib from 'node:zlib';
import { Body } from './body.js';
import { LineError } from './line-errors.js';

type Decoder = zlib.Inflate | zlib.InflateRaw | zlib.BrotliDecompress;

const OPTIONS = { chunkSize: 1 << 16 };
const MAX_LAYERS = 3;
const GZIP = { headerBytes: 10, trailerBytes: 8, hasCrc: 2, hasExtra: 4, hasName: 8, hasComment: 16 };

function broken(): LineError {
  return new LineError('bad-reply', 'its compression is broken or cut short');
}

async function startsGzip(body: Body): Promise<boolean> {
  const [first, second] = await body.peek(2);
  return first === 0x1f && second === 0x8b;
}

/** Undoes a body's compression. What follows the compressed stream, such as a cache's comment, is ignored. */
class Decoding {
  private decoder: Decoder | undefined;
  readonly output = new Body({
    pause: () => this.decoder?.pause(),
    resume: () => this.decoder?.resume(),
    abort: (reason) => this.decoder?.destroy(reason),
  });

  constructor(private readonly input: Body) {}

  /** Decodes one stream, and leaves what follows it in the input. */
  async stream(decoder: Decoder): Promise<void> {
    this.decoder = decoder.on('data', (chunk: Buffer) => this.output.push(chunk));
    await Promise.all([finished(decoder, { writable: false }), this.feed(decoder)]);
  }

  /** Node's Gunzip takes any bytes after a stream for the start of another, and fails. So the frame is read here. */
  async gzip(): Promise<void> {
    do {
      await this.skipGzipHeader();
      let crc = 0;
      const decoder = zlib.createInflateRaw(OPTIONS).on('data', (chunk: Buffer) => {
        crc = zlib.crc32(chunk, crc);
      });
      await this.stream(decoder);
      const trailer = await this.input.peek(GZIP.trailerBytes);
      // The stream marks its own end, so a host that leaves the trailer out has still sent all of it.
      if (trailer.length < GZIP.trailerBytes) return;
      if (trailer.readUInt32LE() !== crc) throw broken();
      this.input.skip(trailer.length);
    } while (await startsGzip(this.input));
  }

  private async feed(decoder: Decoder): Promise<void> {
    for (let batch = await this.input.take(); batch.length > 0; batch = await this.input.take()) {
      const data = Buffer.concat(batch);
      const before = decoder.bytesWritten;
      await new Promise((resolve) => decoder.write(data, resolve));
      const unused = data.subarray(decoder.bytesWritten - before);
      if (unused.length > 0) return this.input.putBack(unused);
    }
    decoder.end();
  }

  private async read(length: number): Promise<Buffer> {
    const bytes = await this.input.peek(length);
    if (bytes.length < length) throw broken();
    this.input.skip(length);
    return bytes;
  }

  private async skipGzipHeader(): Promise<void> {
    const flags = (await this.read(GZIP.headerBytes)).readUInt8(3);
    if (flags & GZIP.hasExtra) await this.read((await this.read(2)).readUInt16LE());
    if (flags & GZIP.hasName) await this.skipText();
    if (flags & GZIP.hasComment) await this.skipText();
    if (flags & GZIP.hasCrc) await this.read(2);
  }

  private async skipText(): Promise<void> {
    const end = (await this.input.peek(OPTIONS.chunkSize)).indexOf(0);
    if (end < 0) throw broken();
    this.input.skip(end + 1);
  }
}

async function decoderFor(encoding: string, body: Body): Promise<Decoder | 'gzip' | undefined> {
  if (encoding === 'br') return zlib.createBrotliDecompress(OPTIONS);
  // Going by the bytes also covers a feed stored as .gz, and a host that claims gzip but sends none.
  if (await startsGzip(body)) return 'gzip';
  if (encoding !== 'deflate') return undefined;
  const [first = 0, second = 0] = await body.peek(2);
  const hasZlibHeader = (first & 0x0f) === 8 && (first * 256 + second) % 31 === 0;
  return hasZlibHeader ? zlib.createInflate(OPTIONS) : zlib.createInflateRaw(OPTIONS);
}

async function undo(encoding: string, body: Body): Promise<Body> {
  const decoder = await decoderFor(encoding, body);
  if (!decoder) return body;
  const decoding = new Decoding(body);
  const { output } = decoding;
  (decoder === 'gzip' ? decoding.gzip() : decoding.stream(decoder)).then(
    () => output.end(),
    (error: unknown) => output.end(error),
  );
  return output;
}

/** A proxy may compress again what the host has compressed, and the header then lists both. */
export async function decompress(body: Body, contentEncoding = ''): Promise<Body> {
  let decoded = body;
  for (const encoding of contentEncoding.split(/[,\n]/).reverse().slice(0, MAX_LAYERS))
    decoded = await undo(encoding.trim().toLowerCase(), decoded);
  return decoded;
}
