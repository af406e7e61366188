import { latin1 } from '../text/bytes.js';
import { unicodeFormOf } from '../text/unicode.js';

const HEAD_BYTES = 4096;
const TAIL_BYTES = 65_536;
const ROOT = /<((?:[\w.-]+:)?(?:rss|feed|rdf))[\s>]/i;

/** Without its zero bytes, markup in UTF-16 reads as ASCII. */
function asciiOf(bytes: Uint8Array): string {
  return latin1(bytes).replaceAll('\0', '');
}

/** Whether this is the start of a JSON object. */
export function startsJson(bytes: Uint8Array): boolean {
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*\{/.test(asciiOf(bytes.subarray(0, HEAD_BYTES)));
}

/** Whether JSON is sound as far as it goes, and only stops too soon. */
export function isCutJson(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    const position = /at position (\d+)/.exec(String(error))?.[1];
    return position ? Number(position) >= text.length : String(error).includes('end of JSON');
  }
}

/** Whether these bytes start a feed and stop before its end, as when a connection drops. */
export function isOpenEnded(bytes: Uint8Array): boolean {
  if (startsJson(bytes)) return isCutJson(new TextDecoder(unicodeFormOf(bytes)).decode(bytes));
  const root = ROOT.exec(asciiOf(bytes.subarray(0, HEAD_BYTES)))?.[1]?.toLowerCase();
  const tail = asciiOf(bytes.subarray(-TAIL_BYTES)).toLowerCase();
  return root !== undefined && !tail.includes(`</${root}`);
}
