import { hash } from 'node:crypto';
import { crc32 } from 'node:zlib';

/** A stable name for something, which does not give its parts away. */
export function idOf(...parts: string[]): string {
  return hash('sha256', parts.join('\0')).slice(0, 16);
}

/** Guards against rot and tells that something changed; it does not resist forgery. */
export function checksumOf(data: string | Uint8Array): string {
  return formatChecksum(crc32(data));
}

export function formatChecksum(crc: number): string {
  return crc.toString(16).padStart(8, '0');
}
