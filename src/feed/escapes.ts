import { MAX_BYTES_PER_CHAR } from '../text/bytes.js';

// Notes often come as escaped HTML, with hundreds of &lt; &gt; and &quot; in each. The general decoder builds a string
// for every one, which is a tenth of a first plan, so they are undone first, in place. No entity can hold < > or ".

const SHORTEST_WORTH_IT = 256;
const LONGEST_ESCAPE = 6;
const scratch = Buffer.allocUnsafeSlow(1 << 18);
const scratchView = new DataView(scratch.buffer);

const codeOf = (char: string) => char.charCodeAt(0);
const wordOf = (fourChars: string) => Buffer.from(fourChars).readInt32LE();
const AMPERSAND = codeOf('&');
const SEMICOLON = codeOf(';');
const [LESS, GREATER, QUOTE] = [codeOf('<'), codeOf('>'), codeOf('"')];
const [LT, GT, QUOT] = [wordOf('&lt;'), wordOf('&gt;'), wordOf('quot')];
const [LT_BY_NUMBER, GT_BY_NUMBER, QUOT_BY_NUMBER] = [wordOf('#60;'), wordOf('#62;'), wordOf('#34;')];

/** Returns the new size. A small function over one view is the quickest, and is optimised the soonest. */
function unescapeInPlace(bytes: DataView, size: number): number {
  let length = 0;
  for (let at = 0; at < size; at++) {
    let code = bytes.getUint8(at);
    if (code === AMPERSAND) {
      const word = bytes.getInt32(at, true);
      const next = bytes.getInt32(at + 1, true);
      if (word === LT || word === GT) {
        code = word === LT ? LESS : GREATER;
        at += 3;
      } else if (next === LT_BY_NUMBER || next === GT_BY_NUMBER) {
        code = next === LT_BY_NUMBER ? LESS : GREATER;
        at += 4;
      } else if (next === QUOT_BY_NUMBER || (next === QUOT && bytes.getUint8(at + 5) === SEMICOLON)) {
        code = QUOTE;
        at += next === QUOT ? 5 : 4;
      }
    }
    bytes.setUint8(length++, code);
  }
  return length;
}

/** The text with its escaped angle brackets and quotes written out, if that is quicker than leaving them. */
export function withoutCommonEscapes(text: string): string {
  if (text.length < SHORTEST_WORTH_IT || text.length * MAX_BYTES_PER_CHAR + LONGEST_ESCAPE > scratch.length)
    return text;
  const size = scratch.write(text);
  // Ends any match, whatever an earlier text left behind it.
  scratch[size] = 0;
  return scratch.toString('utf8', 0, unescapeInPlace(scratchView, size));
}
