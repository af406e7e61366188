import { decodeHTMLAttribute } from 'entities/decode';
import { escapeMarkup, xmlCharacters } from './markup.js';

// Notes are rebuilt, not filtered: what comes out is text with no < or > in it, and tags that are written here.
// So a trick that fools the patterns below can garble the notes, but cannot bring a tag or an attribute through.

/** One that never closes is more likely a word in the text. The search stops at the next, or many would be slow. */
const HIDDEN = /<(script|style|template|svg|iframe|object|title)\b(?:(?!<\1\b)[\s\S])*?<\/\1\s*>/gi;
const COMMENT = /<!--[\s\S]*?(?:-->|$)/g;
const TAG_OR_BRACKET = /<(\/?)([a-z][a-z0-9:-]*)(?=[\s/>])([^<>]*)>|[<>]/gi;
const HREF = /(?:^|\s)href\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/i;
const HAS_LAYOUT = /<(p|br|li|div)[\s/>]/i;
const SAFE_LINK = /^(https?:\/\/|mailto:)\S+$/i;

const KEPT_TAGS = 'p br hr ul ol li b strong i em u s sub sup code pre blockquote'.split(' ');
const TAG_NAMES = new Map([
  ...KEPT_TAGS.map((name): [string, string] => [name, name]),
  ...['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((name): [string, string] => [name, 'h4']),
  ...['div', 'tr', 'dt', 'dd'].map((name): [string, string] => [name, 'p']),
]);

function openingOfLink(attributes: string): string {
  const [, double, single, bare] = HREF.exec(attributes) ?? [];
  const address = decodeHTMLAttribute(double ?? single ?? bare ?? '').trim();
  // An ellipsis is where a secret was taken out, and the link leads nowhere without it.
  return SAFE_LINK.test(address) && !address.includes('…') ? `<a href="${escapeMarkup(address)}">` : '<a>';
}

function rebuiltTag(found: string, slash: string, written: string | undefined, attributes: string): string {
  if (written === undefined) return found === '<' ? '&lt;' : '&gt;';
  const name = written.toLowerCase();
  if (name === 'a') return slash ? '</a>' : openingOfLink(attributes);
  const kept = TAG_NAMES.get(name);
  if (kept) return `<${slash}${kept}>`;
  return name === 'td' || name === 'th' ? ' ' : '';
}

/** A publisher's notes as HTML that can neither run nor load anything. Plain text keeps its line breaks. */
export function safeNotes(notes: string): string {
  const html = xmlCharacters(notes).replace(HIDDEN, '').replace(COMMENT, '').replace(TAG_OR_BRACKET, rebuiltTag).trim();
  return HAS_LAYOUT.test(html) ? html : html.replaceAll('\n', '<br>');
}
