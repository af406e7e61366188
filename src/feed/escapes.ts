// Notes often come as escaped HTML, with hundreds of these in each. The general decoder builds a string for every one,
// which is a tenth of a first plan, so they are undone first, in place.

const [AMPERSAND, MAX_BYTES_PER_CHAR] = [38, 3];
const SHORTEST_WORTH_IT = 256;
const scratch = Buffer.allocUnsafeSlow(1 << 18);

/** None of these stands for a character that an entity can hold. */
const ESCAPES = Object.entries({
  '&lt;': '<',
  '&gt;': '>',
  '&quot;': '"',
  '&#60;': '<',
  '&#62;': '>',
  '&#34;': '"',
}).map(([written, meant]) => ({ bytes: Buffer.from(written), code: meant.charCodeAt(0) }));

function isAt(bytes: Buffer, at: number): boolean {
  for (let index = bytes.length - 1; index > 0; index--) if (scratch[at + index] !== bytes[index]) return false;
  return true;
}

/** The text with its escaped angle brackets and quotes written out, if that is quicker than leaving them. */
export function withoutCommonEscapes(text: string): string {
  if (text.length < SHORTEST_WORTH_IT || text.length * MAX_BYTES_PER_CHAR >= scratch.length) return text;
  const size = scratch.write(text);
  // Ends any match, whatever an earlier text left behind it.
  scratch[size] = 0;
  let length = 0;
  for (let at = 0; at < size; at++) {
    let code = scratch[at] ?? 0;
    if (code === AMPERSAND) {
      for (const known of ESCAPES) {
        if (!isAt(known.bytes, at)) continue;
        code = known.code;
        at += known.bytes.length - 1;
        break;
      }
    }
    scratch[length++] = code;
  }
  return scratch.toString('utf8', 0, length);
}
