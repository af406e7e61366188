import type { EpisodeMemory } from '../library/memory.js';
import { EpisodeMemoryReader } from '../library/memory-format.js';

const NEWLINE = 0x0a;
/** How every line that Séance writes about an episode starts. */
const USUAL_START = /^\{"episode":"(\w+)"/;
const START_BYTES = 48;

/**
 * A podcast's episode memory, kept as the bytes of its file. A line is parsed only when it is asked for:
 * parsed notes take twice the room, on a heap that then grows to several times that.
 */
export class MemoryIndex {
  /** Where each episode's lines start. */
  private readonly starts = new Map<string, number[]>();

  constructor(private readonly bytes: Buffer) {
    for (let start = 0; start < bytes.length; start = this.endOf(start) + 1) {
      let id = USUAL_START.exec(bytes.toString('latin1', start, start + START_BYTES))?.[1];
      if (id === undefined) {
        const reader = this.read([start]);
        if (reader.isNewer) break;
        [id] = reader.episodes.keys();
      }
      if (id !== undefined) this.starts.set(id, [...(this.starts.get(id) ?? []), start]);
    }
  }

  has(episodeId: string): boolean {
    return this.starts.has(episodeId);
  }

  get(episodeId: string): EpisodeMemory | undefined {
    return this.read(this.starts.get(episodeId) ?? []).episodes.get(episodeId);
  }

  private read(starts: number[]): EpisodeMemoryReader {
    const reader = new EpisodeMemoryReader();
    for (const start of starts) reader.take(this.bytes.toString('utf8', start, this.endOf(start)));
    return reader;
  }

  private endOf(start: number): number {
    const end = this.bytes.indexOf(NEWLINE, start);
    return end < 0 ? this.bytes.length : end;
  }
}
