import { LIMITS } from '../limits.js';
import { clip, oneLine } from '../text/safe.js';
import { webUrl } from '../text/url.js';
import { plainText, plainTitle } from './html.js';
import { escapeText, hasMarkup } from './markup.js';

export interface XmlElement {
  /** In lower case, under the usual prefix for its namespace, whatever prefix the document chose. */
  name: string;
  /** Names are in lower case. */
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  text: string;
}

const IANA_RELATIONS = /^https?:\/\/www\.iana\.org\/assignments\/relation\//;
/** Their specifications make these plain text unless they say otherwise. */
const PLAIN_BY_DEFAULT = /^(atom:|media:|itunes:(summary|subtitle))/;

export function childrenOf(element: XmlElement | undefined, ...names: string[]): XmlElement[] {
  const found: XmlElement[] = [];
  for (const name of names) for (const child of element?.children ?? []) if (child.name === name) found.push(child);
  return found;
}

/** The first child whose text is not blank, trying the names in order. */
export function filledChild(element: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  for (const name of names) {
    for (const child of element?.children ?? []) if (child.name === name && child.text.trim()) return child;
  }
  return undefined;
}

export function textOf(element: XmlElement | undefined, ...names: string[]): string | undefined {
  return filledChild(element, ...names)?.text.trim();
}

/** An attribute under any prefix. */
export function attributeOf({ attributes }: XmlElement, local: string): string | undefined {
  return attributes[local] ?? Object.entries(attributes).find(([name]) => name.endsWith(`:${local}`))?.[1];
}

/** Publishers put HTML where they should not, so text that is only plain by default is judged by its looks. */
function isPlain({ name, attributes: { type }, text }: XmlElement): boolean {
  return type ? /^(text|plain|text\/plain)$/i.test(type) : PLAIN_BY_DEFAULT.test(name) && !hasMarkup(text);
}

/** A child's prose as HTML, whichever way it was written. */
export function htmlOf(element: XmlElement | undefined, ...names: string[]): string | undefined {
  const child = filledChild(element, ...names);
  return child && (isPlain(child) ? escapeText(child.text) : child.text).trim();
}

/** A child's prose as one line of plain text. */
export function lineOf(element: XmlElement | undefined, ...names: string[]): string | undefined {
  const child = filledChild(element, ...names);
  if (!child) return undefined;
  const isXhtml = child.attributes.type === 'xhtml';
  const line =
    isXhtml || isPlain(child)
      ? oneLine(isXhtml ? plainText(child.text) : child.text).normalize('NFC')
      : plainTitle(child.text);
  return clip(line, LIMITS.titleChars) || undefined;
}

export function baseOf(element: XmlElement | undefined, outer: string | undefined): string | undefined {
  return webUrl(element?.attributes['xml:base'], outer) ?? outer;
}

/** The address that an element gives in an attribute, or else as its text. */
export function urlOf(element: XmlElement | undefined, outer: string | undefined): string | undefined {
  return element && webUrl(element.attributes.href || element.attributes.url || element.text, baseOf(element, outer));
}

export function linksOf(element: XmlElement, rel: string): XmlElement[] {
  return childrenOf(element, 'atom:link', 'link').filter(
    ({ attributes }) =>
      attributes.href && (attributes.rel || 'alternate').toLowerCase().replace(IANA_RELATIONS, '') === rel,
  );
}

export function mimeType(text: string | undefined): string | undefined {
  return (text && oneLine(text.split(';')[0] ?? '').toLowerCase()) || undefined;
}

export function wholeNumber(text: string | undefined): number | undefined {
  return text && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}
