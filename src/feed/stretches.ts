import { latin1 } from '../text/bytes.js';

const FIRST_RECORD = /<((?:[\w.-]+:)?(?:item|entry))[\s>]/i;
const USUAL_HEAD_BYTES = 16 * 1024;
const MAX_HEAD_BYTES = 1024 * 1024;

/**
 * A document cut into its head, then a stretch for each item, so that it need never be decoded whole.
 * A cut is only a guess, since a closing tag may be quoted in CDATA. Whoever finds that asks for more.
 */
export class Stretches {
  private at = 0;
  private readonly headEnd: number;
  private readonly closer: Buffer;

  constructor(private readonly bytes: Buffer) {
    const findIn = (length: number) => FIRST_RECORD.exec(latin1(bytes, 0, length));
    // The large string stays in memory until a full collection, so it is made only when needed.
    const first = findIn(USUAL_HEAD_BYTES) ?? findIn(MAX_HEAD_BYTES);
    this.headEnd = first?.index ?? 0;
    this.closer = Buffer.from(`</${first?.[1] ?? 'item'}>`);
  }

  /** The next stretch, or as many as make up `minBytes`; nothing at the end. */
  next(minBytes = 0): Buffer | undefined {
    const start = this.at;
    if (start >= this.bytes.length) return undefined;
    this.at = start + minBytes < this.headEnd ? this.headEnd : this.endOfRecord(start + minBytes);
    return this.bytes.subarray(start, this.at);
  }

  private endOfRecord(from: number): number {
    const closerAt = this.bytes.indexOf(this.closer, from);
    return closerAt < 0 ? this.bytes.length : closerAt + this.closer.length;
  }
}
