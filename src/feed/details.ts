import { MAX_BYTES_PER_CHAR } from '../text/bytes.js';
import type { ItemDetails } from './feed.js';

// An item's details as one line of bytes: JSON, a tab, and then the notes as they are, since escaping them takes long.

const TAB = 9;
/** UTF-8 never has this byte. */
export const LINE_END = 0xff;
const FIRST_SLAB_BYTES = 1 << 14;
const LARGEST_SLAB_BYTES = 1 << 20;

export function readDetails(line: Buffer): ItemDetails {
  const tabAt = line.indexOf(TAB);
  const details: ItemDetails = JSON.parse(line.toString('utf8', 0, tabAt));
  details.notes = line.toString('utf8', tabAt + 1, line.length - 1) || undefined;
  return details;
}

/** Keeps lines side by side in a few buffers, so that they can be written out without being joined. */
export class DetailLines {
  private slab = Buffer.alloc(0);
  private size = 0;

  add({ notes = '', subtitle, website, chapters }: ItemDetails): Buffer {
    const head = `${JSON.stringify({ subtitle, website, chapters })}\t`;
    const mostBytes = (head.length + notes.length) * MAX_BYTES_PER_CHAR + 1;
    if (this.size + mostBytes > this.slab.length) {
      const doubled = Math.min(this.slab.length * 2, LARGEST_SLAB_BYTES);
      this.slab = Buffer.allocUnsafeSlow(Math.max(FIRST_SLAB_BYTES, doubled, mostBytes));
      this.size = 0;
    }
    const start = this.size;
    this.size += this.slab.write(head, this.size);
    this.size += this.slab.write(notes, this.size);
    this.slab[this.size++] = LINE_END;
    return this.slab.subarray(start, this.size);
  }
}
