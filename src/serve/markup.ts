// biome-ignore lint/suspicious/noControlCharactersInRegex: it is there to remove them
const NOT_IN_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
/** Printable ASCII with nothing to escape, as most of a feed's short texts are. */
const PLAIN = /^[ !#-%'-;=?-~]*$/;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Text without the characters that XML forbids, one of which would cost an app the whole feed. */
export function xmlCharacters(text: string): string {
  return text.replace(NOT_IN_XML, '');
}

/** Text that stays text in XML and HTML, between tags or double quotes. */
export function escapeMarkup(text: string): string {
  if (PLAIN.test(text)) return text;
  return xmlCharacters(text).replace(/[&<>"]/g, (char) => ENTITIES[char] ?? '');
}

type Attributes = Record<string, string | number | undefined>;

/** An XML element that holds text, or nothing if there is none. */
export function textElement(name: string, text: string | number | undefined): string {
  return text === undefined || text === '' ? '' : `<${name}>${escapeMarkup(String(text))}</${name}>`;
}

export function emptyElement(name: string, attributes: Attributes): string {
  let written = '';
  for (const key in attributes)
    if (attributes[key] !== undefined) written += ` ${key}="${escapeMarkup(String(attributes[key]))}"`;
  return `<${name}${written}/>`;
}

/** An XML element that holds HTML. CDATA is half the size of escaping every tag. */
export function htmlElement(name: string, html: string): string {
  return html && `<${name}><![CDATA[${html.replaceAll(']]>', ']]]]><![CDATA[>')}]]></${name}>`;
}
