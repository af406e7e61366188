export interface Token {
  kind: 'text' | 'cdata' | 'open' | 'close' | 'empty' | 'ignored' | 'end';
  /** Where the next token starts. */
  end: number;
  /** A tag's name, or the content of text and CDATA. */
  value: string;
  attributes: string;
}

const NAME = /<(\/?)([\p{L}_][\p{L}\p{N}_.:-]*)(?=[\s/>])/uy;
/** A tag with tidy attributes or none, as nearly all are. */
const TIDY_TAG = /<(\/?)([A-Za-z_][\w.:-]*)((?:\s+[\w:-]+="[^"'<>]*")*\s*)(\/?)>/y;
const QUOTED_REST = /((?:[^<>"']*(?:"[^"]{0,65536}"|'[^']{0,65536}')(?=[\s/>\w])){0,32}?[^<>"']*?)(\/?)>/y;
const LOOSE_REST = /([^<>]*?)(\/?)>/y;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function token(kind: Token['kind'], end: number, value = '', attributes = ''): Token {
  return { kind, end, value, attributes };
}

function until(text: string, from: number, closer: string, kind: Token['kind']): Token {
  const at = text.indexOf(closer, from);
  return at < 0 ? token('end', text.length) : token(kind, at + closer.length, text.slice(from, at));
}

function tagKind(opening: string | undefined, closing: string | undefined): Token['kind'] {
  if (opening) return 'close';
  return closing ? 'empty' : 'open';
}

function tagAt(text: string, at: number): Token | undefined {
  const [opening, slash, name] = matchAt(NAME, text, at) ?? [];
  if (!opening) return undefined;
  const from = at + opening.length;
  const loose = matchAt(LOOSE_REST, text, from);
  // A quote left open means that the < or > which ended the match was inside a value.
  const isWhole = loose && loose[0].split('"').length % 2 === 1 && !/=\s*'[^']*$/.test(loose[0].slice(-4096));
  const rest = isWhole ? loose : (matchAt(QUOTED_REST, text, from) ?? loose);
  if (!rest) return undefined;
  return token(tagKind(slash, rest[2]), from + rest[0].length, name, rest[1]);
}

/** Reads one token of XML that need not be well formed. A `<` that starts nothing is text. */
export function tokenAt(text: string, at: number): Token {
  if (at >= text.length) return token('end', at);
  if (text[at] === '<') {
    const tidy = matchAt(TIDY_TAG, text, at);
    if (tidy) return token(tagKind(tidy[1], tidy[4]), TIDY_TAG.lastIndex, tidy[2], tidy[3]);
    if (text.startsWith('<![CDATA[', at)) return until(text, at + 9, ']]>', 'cdata');
    if (text.startsWith('<!--', at)) return until(text, at + 4, '-->', 'ignored');
    if (matchAt(/<(\?[a-z]|!doctype)/iy, text, at)) return until(text, at, '>', 'ignored');
    const tag = tagAt(text, at);
    if (tag) return tag;
  }
  const next = text.indexOf('<', at + 1);
  const end = next < 0 ? text.length : next;
  return token('text', end, text.slice(at, end));
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1).toLowerCase();
}
