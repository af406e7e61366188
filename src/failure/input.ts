import { isUtf8 } from 'node:buffer';
import { view } from '../text/bytes.js';
import { formatBytes } from '../text/quantity.js';
import { unicodeFormOf } from '../text/unicode.js';
import { Failed, refuse } from './failure.js';

// Checks that every reader of outside input shares.

export function tooLarge(what: string, maxBytes: number): Failed {
  return new Failed({ kind: 'too-large', what, limit: formatBytes(maxBytes) });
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
