import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { view } from '../text/bytes.js';
import { ask, attempt, type Job } from '../world/job.js';

// A file of parts that are read one by one, followed by a line of JSON that says where they are. That line comes last
// so that the parts can be written as they are made, and never have to be joined in memory.

const MAX_INDEX_BYTES = 8192;
const NEWLINE = 10;

export interface Part {
  start: number;
  length: number;
  checksum: number;
}

/** The file's last line, if it is JSON and ends a file of the size that it states. */
export function* readIndex(path: string): Job<unknown> {
  const size = (yield* attempt(ask('stat', { path }))).value?.size ?? 0;
  if (size === 0) return undefined;
  const start = Math.max(0, size - MAX_INDEX_BYTES);
  const { value } = yield* attempt(ask('read', { path, start, length: MAX_INDEX_BYTES }));
  const tail = view(value ?? new Uint8Array());
  const lineAt = tail.lastIndexOf(NEWLINE);
  try {
    const { partsBytes, index } = JSON.parse(tail.toString('utf8', lineAt + 1));
    return partsBytes === start + lineAt ? index : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing if the part is damaged, or the file has been replaced. */
export function* readPart(path: string, { start, length, checksum }: Part): Job<Buffer | undefined> {
  const { value } = yield* attempt(ask('read', { path, start, length }));
  return value && crc32(value) === checksum ? view(value) : undefined;
}

export function* readJsonPart<T>(path: string, part: Part): Job<T | undefined> {
  const bytes = yield* readPart(path, part);
  return bytes && JSON.parse(bytes.toString());
}

export function holds(part: Part, pieces: Iterable<Uint8Array>): boolean {
  let [length, checksum] = [0, 0];
  for (const bytes of pieces) {
    length += bytes.length;
    if (length > part.length) return false;
    checksum = crc32(bytes, checksum);
  }
  return length === part.length && checksum === part.checksum;
}

/** Writes a part from its pieces, and says where it is. */
export type AddPart = (pieces: Iterable<Uint8Array>) => Job<Part>;

/** Replaces the file, all at once, by one that only its owner can read. `fill` adds the parts and returns the index. */
export function* writePartFile<T>(path: string, fill: (add: AddPart) => Job<T>): Job<T> {
  // `plan` takes no lock, so another run may be writing this file too.
  const aside = `${path}.${Math.floor((yield* ask('random')) * 1e6)}.new`;
  let partsBytes = 0;
  function* add(pieces: Iterable<Uint8Array>): Job<Part> {
    const start = partsBytes;
    let checksum = 0;
    for (const bytes of pieces) {
      yield* ask('append', { path: aside, bytes });
      checksum = crc32(bytes, checksum);
      partsBytes += bytes.length;
    }
    return { start, length: partsBytes - start, checksum };
  }
  yield* ask('makeFolder', { path: dirname(path), parents: true, ownerOnly: true });
  try {
    yield* ask('write', { path: aside, bytes: new Uint8Array(), ownerOnly: true });
    const index = yield* fill(add);
    yield* ask('append', { path: aside, bytes: Buffer.from(`\n${JSON.stringify({ partsBytes, index })}`) });
    // It is not flushed: what a power cut damages fails its checksum, and counts as absent.
    yield* ask('rename', { from: aside, to: path });
    return index;
  } catch (error) {
    yield* attempt(ask('remove', { path: aside }));
    throw error;
  }
}
