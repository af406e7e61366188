import { latin1 } from '../text/bytes.js';

const HEAD_BYTES = 4096;
const TAIL_BYTES = 65_536;
const ROOT = /<((?:[\w.-]+:)?(?:rss|feed|rdf))[\s>]/i;

function isWholeJson(bytes: Uint8Array): boolean {
  try {
    JSON.parse(new TextDecoder().decode(bytes));
    return true;
  } catch {
    return false;
  }
}

/** Whether these bytes start a feed and stop before its end, as when a connection drops. */
export function isOpenEnded(bytes: Uint8Array): boolean {
  // Without its zero bytes, UTF-16 markup reads as ASCII.
  const head = latin1(bytes, 0, HEAD_BYTES).replaceAll('\0', '');
  if (/^(\xef\xbb\xbf)?\s*\{/.test(head)) return !isWholeJson(bytes);
  const root = ROOT.exec(head)?.[1]?.toLowerCase();
  const tail = latin1(bytes.subarray(-TAIL_BYTES)).replaceAll('\0', '').toLowerCase();
  return root !== undefined && !tail.includes(`</${root}`);
}
