import { pipeline } from 'node:stream/promises';
import zlib from 'node:zlib';
import { Body } from './body.js';

async function decoderFor(encoding: string | undefined, body: Body) {
  if (encoding === 'br') return zlib.createBrotliDecompress();
  const [first = 0, second = 0] = await body.peek(2);
  // Going by the bytes also covers a feed stored as .gz, and a host that claims gzip but sends none.
  if (first === 0x1f && second === 0x8b) return zlib.createGunzip();
  if (encoding !== 'deflate') return undefined;
  const hasZlibHeader = (first & 0x0f) === 8 && (first * 256 + second) % 31 === 0;
  return hasZlibHeader ? zlib.createInflate() : zlib.createInflateRaw();
}

export async function decompress(body: Body, contentEncoding: string | undefined): Promise<Body> {
  const decoder = await decoderFor(contentEncoding?.trim().toLowerCase(), body);
  if (!decoder) return body;
  const decoded = new Body({
    pause: () => decoder.pause(),
    resume: () => decoder.resume(),
    abort: (reason) => decoder.destroy(reason),
  });
  async function* chunks() {
    for (let batch = await body.take(); batch.length > 0; batch = await body.take()) yield* batch;
  }
  decoder
    .on('data', (chunk: Buffer) => decoded.push(chunk))
    .on('end', () => decoded.end())
    .on('error', (error) => decoded.end(error));
  pipeline(chunks, decoder).catch((error: unknown) => decoded.end(error));
  return decoded;
}
