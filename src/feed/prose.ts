import { escapeText } from './markup.js';
import type { Scanner } from './scanner.js';
import { localName, type Token } from './tokens.js';

/** Elements that hold prose, where publishers paste raw HTML. */
const PROSE = new Set(['title', 'description', 'summary', 'subtitle', 'encoded', 'content']);
const CDATA_START = '<![CDATA[';

export const RECORDS: ReadonlySet<string> = new Set(['item', 'entry']);

/** Media RSS has a `content` too, which holds elements, and is told by its `url`. */
export function isProse(local: string, { attributes }: Token): boolean {
  return PROSE.has(local) && !/\burl\s*=/.test(attributes);
}

/** Notes that were cut to a length can end inside CDATA or a comment, which would swallow the next item. */
function cutShort(scanner: Scanner, at: number, token: Token, name: string): string | undefined {
  if (!scanner.text.startsWith('<!', at)) return undefined;
  // CDATA that quotes a closing tag is sound, unless it ends only at the end of a later section.
  if (token.kind === 'cdata' && !token.value.includes('[CDATA[')) return undefined;
  const raw = scanner.text.slice(at, token.end);
  const closeAt = raw.indexOf(`</${name}>`);
  if (closeAt < 0 || (token.kind === 'cdata' && !raw.includes(CDATA_START, closeAt))) return undefined;
  scanner.at = at + closeAt + `</${name}>`.length;
  return raw.startsWith(CDATA_START) ? raw.slice(CDATA_START.length, closeAt) : '';
}

/**
 * Reads all up to the closing tag of the element just opened, markup included.
 * Gives nothing, and leaves the scanner where it was, if the element is not closed inside its item.
 */
export function readProse(scanner: Scanner, opening: Token, decode: (text: string) => string): string | undefined {
  const name = opening.value;
  // In XHTML the elements are the markup, so a `<` in its text has to stay text.
  const isXhtml = /\btype\s*=\s*["']xhtml/.test(opening.attributes);
  let prose = '';
  for (let at = scanner.at; ; ) {
    const token = scanner.tokenAt(at);
    const cut = cutShort(scanner, at, token, name);
    if (cut !== undefined) return prose + cut;
    if (token.kind === 'end') return undefined;
    if (token.kind === 'close' && token.value.toLowerCase() === name.toLowerCase()) {
      scanner.at = token.end;
      return prose;
    }
    if (token.kind === 'text') prose += isXhtml ? escapeText(decode(token.value)) : decode(token.value);
    else if (token.kind === 'cdata') prose += token.value;
    else if (token.kind !== 'ignored') {
      if (localName(token.value) === localName(name) || RECORDS.has(token.value)) return undefined;
      const tag = scanner.text.slice(at, token.end);
      prose += isXhtml ? tag.replace(/^(<\/?)[\w.-]+:/, '$1') : tag;
    }
    at = token.end;
  }
}
