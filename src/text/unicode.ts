export type UnicodeForm = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Tells UTF-16 by its byte-order mark, or by the zero half of its first two characters. */
export function unicodeFormOf(bytes: Uint8Array): UnicodeForm {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return 'utf-8';
}

export function encodeAs(text: string, form: UnicodeForm): Uint8Array {
  if (form === 'utf-8') return Buffer.from(text);
  const bytes = Buffer.from(text, 'utf16le');
  return form === 'utf-16le' ? bytes : bytes.swap16();
}
