import fs from 'node:fs';
import type { EpisodeMemory } from '../library/memory.js';
import { EpisodeMemoryReader } from '../library/memory-format.js';
import type { Span } from '../world/protocol.js';

const NEWLINE = 0x0a;
/** How every line that Séance writes about an episode starts. */
const USUAL_START = /^\{"episode":"(\w+)"/;
const START_BYTES = 48;
/** Episodes are mostly asked for in the file's order or its reverse, so one read of this size serves many. */
const WINDOW_BYTES = 1 << 16;

/** Empty where the file cannot be read, which costs the notes but not the feed. */
function readInto(buffer: Buffer, path: string, start: number): Buffer {
  let file: number | undefined;
  try {
    file = fs.openSync(path, 'r');
    return buffer.subarray(0, fs.readSync(file, buffer, 0, buffer.length, start));
  } catch {
    return buffer.subarray(0, 0);
  } finally {
    if (file !== undefined) fs.closeSync(file);
  }
}

function* linesIn(path: string): Generator<Span> {
  const buffer = Buffer.allocUnsafe(WINDOW_BYTES);
  let [start, offset] = [0, 0];
  for (let part = readInto(buffer, path, 0); part.length > 0; part = readInto(buffer, path, offset)) {
    for (let at = part.indexOf(NEWLINE); at >= 0; at = part.indexOf(NEWLINE, at + 1)) {
      yield { start, end: offset + at };
      start = offset + at + 1;
    }
    offset += part.length;
  }
  if (start < offset) yield { start, end: offset };
}

/**
 * Where each episode's lines are in a podcast's memory. Notes stay on disk until they are asked for, so the server's
 * size does not grow with them. If the file is replaced meanwhile, an episode gets no notes, and never another's.
 */
export class MemoryIndex {
  private readonly lines = new Map<string, Span[]>();
  private buffer = Buffer.alloc(0);
  private window: { start: number; bytes: Buffer } = { start: 0, bytes: this.buffer };

  constructor(private readonly path: string) {
    for (const line of linesIn(path)) {
      let id = USUAL_START.exec(this.bytesAt(line).toString('latin1', 0, START_BYTES))?.[1];
      if (id === undefined) {
        const reader = this.read([line]);
        if (reader.isNewer) break;
        [id] = reader.episodes.keys();
      }
      if (id !== undefined) this.lines.set(id, [...(this.lines.get(id) ?? []), line]);
    }
  }

  has(episodeId: string): boolean {
    return this.lines.has(episodeId);
  }

  get(episodeId: string): EpisodeMemory | undefined {
    return this.read(this.lines.get(episodeId) ?? []).episodes.get(episodeId);
  }

  private read(lines: Span[]): EpisodeMemoryReader {
    const reader = new EpisodeMemoryReader();
    for (const line of lines) reader.take(this.bytesAt(line).toString());
    return reader;
  }

  private bytesAt({ start, end }: Span): Buffer {
    if (start < this.window.start || end > this.window.start + this.window.bytes.length) {
      const from = start - (start % WINDOW_BYTES);
      if (this.buffer.length < end - from) this.buffer = Buffer.allocUnsafe(Math.max(2 * WINDOW_BYTES, end - from));
      this.window = { start: from, bytes: readInto(this.buffer, this.path, from) };
    }
    return this.window.bytes.subarray(start - this.window.start, end - this.window.start);
  }
}
