/** A Buffer over the same memory, for its readers and writers. */
export function view(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function latin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return view(bytes).toString('latin1', start, end);
}

const CHUNK_BYTES = 1 << 18;
/** In UTF-8, for one unit of a string's length. */
export const MAX_BYTES_PER_CHAR = 3;

/** The texts in UTF-8, joined into few chunks. Each chunk is valid only until the next is asked for. */
export function* inChunks(texts: Iterable<string>): Generator<Buffer> {
  const chunk = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  let size = 0;
  for (const text of texts) {
    const mostBytes = text.length * MAX_BYTES_PER_CHAR;
    if (size > 0 && size + mostBytes > CHUNK_BYTES) {
      yield chunk.subarray(0, size);
      size = 0;
    }
    if (mostBytes > CHUNK_BYTES) yield Buffer.from(text);
    else size += chunk.write(text, size);
  }
  yield chunk.subarray(0, size);
}
