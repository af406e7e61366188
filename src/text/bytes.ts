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
  let room = Buffer.alloc(0);
  let size = 0;
  for (const text of texts) {
    const mostBytes = text.length * MAX_BYTES_PER_CHAR;
    if (size > 0 && size + mostBytes > CHUNK_BYTES) {
      yield room.subarray(0, size);
      size = 0;
    }
    // It grows by need, since most callers have a line or two.
    if (size + mostBytes > room.length) room = Buffer.concat([room.subarray(0, size)], size * 2 + mostBytes);
    size += room.write(text, size);
  }
  if (size > 0) yield room.subarray(0, size);
}
