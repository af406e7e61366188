import { printable } from '../text/safe.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Text that stays text in XML and HTML, between tags or double quotes. */
export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"]/g, (char) => ENTITIES[char] ?? '');
}

type Attributes = Record<string, string | number | undefined>;

/** An XML element that holds text, or nothing if there is none. */
export function textElement(name: string, text: string | number | undefined): string {
  return text === undefined || text === '' ? '' : `<${name}>${escapeMarkup(String(text))}</${name}>`;
}

export function emptyElement(name: string, attributes: Attributes): string {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${escapeMarkup(String(value))}"`);
  return `<${name}${written.join('')}/>`;
}

/** An XML element that holds HTML. CDATA is half the size of escaping every tag. */
export function htmlElement(name: string, html: string): string {
  return html && `<${name}><![CDATA[${html.replaceAll(']]>', ']]]]><![CDATA[>')}]]></${name}>`;
}
