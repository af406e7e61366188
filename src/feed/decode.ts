import { isAscii, isUtf8 } from 'node:buffer';
import { decodeHTML } from 'entities/decode';
import { latin1, view } from '../text/bytes.js';
import { unicodeFormOf } from '../text/unicode.js';

const UTF8_SEQUENCES = /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+/g;
const DECLARATION_BYTES = 2048;

/** HTML reads these codes as Windows-1252 does, and Node 20's own decoder gets them wrong. */
function fixControlRange(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (code) => decodeHTML(`&#${code.charCodeAt(0)};`));
}

function canonicalName(label: string | undefined): string | undefined {
  try {
    return label ? new TextDecoder(label).encoding : undefined;
  } catch {
    return undefined;
  }
}

/** A feed put together from several sources can be UTF-8 in one item and Windows-1252 in the next. */
function decodeWestern(bytes: Uint8Array): string {
  return latin1(bytes).replace(UTF8_SEQUENCES, (run) => {
    const encoded = Buffer.from(run, 'latin1');
    return isUtf8(encoded) ? encoded.toString() : run;
  });
}

/** The document in UTF-8. Western text is left as it is, since `decodeStretch` tells it from UTF-8 as it goes. */
export function toUtf8(bytes: Uint8Array, contentType?: string): Buffer {
  const form = unicodeFormOf(bytes);
  if (form !== 'utf-8') return Buffer.from(new TextDecoder(form).decode(bytes));
  const labels = [
    /<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/i.exec(latin1(bytes, 0, DECLARATION_BYTES))?.[1],
    /charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType ?? '')?.[1],
  ];
  // Western labels are what tools write by default, so any other one says more.
  const declared = labels.map(canonicalName).find((name) => name && !/^(utf-|windows-1252)/.test(name));
  // Text in any other encoding is almost never valid UTF-8 by chance, so the bytes outrank the label.
  if (!declared || (declared !== 'iso-2022-jp' && isUtf8(bytes))) return view(bytes);
  const asUtf8 = new TextDecoder().decode(bytes);
  const hasFewStrayBytes = asUtf8.split('\ufffd').length * 20 < asUtf8.replace(/\p{ASCII}+/gu, '').length;
  return hasFewStrayBytes ? view(bytes) : Buffer.from(new TextDecoder(declared).decode(bytes));
}

/** Any stretch of what `toUtf8` gave that does not split a character, with its line ends as XML reads them. */
export function decodeStretch(bytes: Buffer): string {
  const text = isAscii(bytes)
    ? latin1(bytes)
    : fixControlRange(isUtf8(bytes) ? bytes.toString() : decodeWestern(bytes));
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}
