import { isUtf8 } from 'node:buffer';
import { refuse } from '../failure/failure.js';
import { view } from './bytes.js';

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

/** Reads a file that a person saved. It declares no code page, so one in a legacy code page is refused, not guessed. */
export function decodeSavedText(bytes: Uint8Array, fileName: string): string {
  const form = unicodeFormOf(bytes);
  const text = new TextDecoder(form).decode(bytes).replace(/^\ufeff+/, '');
  if (text.slice(0, 8).includes('\0')) {
    throw refuse(`${fileName} is not UTF-8 or UTF-16 text`, 'Save it as UTF-8.');
  }
  if (form === 'utf-8' && !isUtf8(view(bytes))) {
    const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length;
    throw refuse(`${fileName} has a character on line ${line} that is not UTF-8`, 'Save it as UTF-8.');
  }
  return text;
}
