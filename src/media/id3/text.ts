import { latin1 } from '../../text/bytes.js';
import { contentOf, type Frame, type Version } from './tag.js';

const MAX_TEXT_BYTES = 8192;
const [UTF_8, UTF_16BE, UTF_16LE] = [new TextDecoder(), new TextDecoder('utf-16be'), new TextDecoder('utf-16le')];

function decode(encoding: number | undefined, bytes: Uint8Array): string {
  if (!encoding) return latin1(bytes);
  const isBigEndian = encoding === 2 || bytes[0] === 0xfe;
  const decoder = encoding === 3 ? UTF_8 : isBigEndian ? UTF_16BE : UTF_16LE;
  return decoder.decode(bytes).replaceAll('\ufeff', '');
}

/** A frame's strings. In TXXX, COMM and APIC, the first is the description that tells such frames apart. */
export function stringsOf(frame: Frame, version: Version): string[] {
  const content = contentOf({ ...frame, body: frame.body.subarray(0, MAX_TEXT_BYTES) }, version);
  // A URL frame has no encoding byte, except as iTunes writes WFED.
  if (frame.id === 'WFED' && (content[0] ?? 0) > 3) return latin1(content).split('\0');
  const start = { COMM: 4, APIC: content.indexOf(0, 1) + 2 }[frame.id] ?? 1;
  return decode(content[0], content.subarray(start)).split('\0');
}
