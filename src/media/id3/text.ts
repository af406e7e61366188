import { latin1 } from '../../text/bytes.js';
import { contentOf, type Frame, type Version } from './tag.js';

const MAX_TEXT_BYTES = 8192;

function decode(encoding: number | undefined, bytes: Uint8Array): string {
  if (!encoding) return latin1(bytes);
  const isBigEndian = encoding === 2 || bytes[0] === 0xfe;
  return new TextDecoder(encoding === 3 ? 'utf-8' : isBigEndian ? 'utf-16be' : 'utf-16le')
    .decode(bytes)
    .replaceAll('\ufeff', '');
}

/** A frame's strings. In TXXX, COMM and APIC, the first is the description that tells such frames apart. */
export function stringsOf(frame: Frame, version: Version): string[] {
  const content = contentOf({ ...frame, body: frame.body.subarray(0, MAX_TEXT_BYTES) }, version);
  // A URL frame has no encoding byte, except as iTunes writes WFED.
  if (frame.id === 'WFED' && (content[0] ?? 0) > 3) return latin1(content).split('\0');
  const start = { COMM: 4, APIC: content.indexOf(0, 1) + 2 }[frame.id] ?? 1;
  return decode(content[0], content.subarray(start)).split('\0');
}
