const FIRST_SLAB_BYTES = 1 << 14;
const LARGEST_SLAB_BYTES = 1 << 20;
const MAX_BYTES_PER_CHAR = 3;
const NEWLINE = 10;

/** Keeps lines side by side in a few buffers, so that they can be written out without being joined. */
export class Lines {
  private slab = Buffer.alloc(0);
  private size = 0;

  /** The text in UTF-8, with the line's end. */
  add(text: string): Buffer {
    const mostBytes = text.length * MAX_BYTES_PER_CHAR + 1;
    if (this.size + mostBytes > this.slab.length) {
      const doubled = Math.min(this.slab.length * 2, LARGEST_SLAB_BYTES);
      this.slab = Buffer.allocUnsafeSlow(Math.max(FIRST_SLAB_BYTES, doubled, mostBytes));
      this.size = 0;
    }
    const start = this.size;
    this.size += this.slab.write(text, start);
    this.slab[this.size++] = NEWLINE;
    return this.slab.subarray(start, this.size);
  }
}
