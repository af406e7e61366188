import { XMLParser } from 'fast-xml-parser';
import { LIMITS } from '../limits.js';
import { entityDecoder } from './entities.js';
import { repairXml } from './repair.js';
import { localName, tokenAt } from './tokens.js';

export interface XmlElement {
  /** In lower case, under the usual prefix for its namespace, whatever prefix the document chose. */
  name: string;
  /** Names are in lower case. */
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  text: string;
}

type Scope = ReadonlyMap<string, string>;
type ParsedNode = Record<string, unknown>;

const PREFIXES: [RegExp, string][] = [
  [/itunes\.com\/dtds\/podcast/i, 'itunes'],
  [/w3\.org\/2005\/atom|purl\.org\/atom\/ns/i, 'atom'],
  [/search\.yahoo\.com\/mrss/i, 'media'],
  [/podcastindex\.org\/namespace|podcastindex-org\/podcast-namespace/i, 'podcast'],
  [/purl\.org\/rss\/1\.0\/modules\/content/i, 'content'],
  [/purl\.org\/dc\/(elements|terms)/i, 'dc'],
  [/podlove\.org\/simple-chapters/i, 'psc'],
];

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  cdataPropName: '#cdata',
  // Text stays text: a guid of 00123 is no number, and spaces around CDATA count.
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  maxNestedTags: LIMITS.xmlDepth + 1,
  jPath: false,
});

function nodesOf(value: unknown): ParsedNode[] {
  return Array.isArray(value) ? value : [];
}

function toElement(node: ParsedNode, outer: Scope, decode: (text: string) => string): XmlElement {
  let scope = outer;
  const attributes: XmlElement['attributes'] = {};
  for (const [name, value] of Object.entries(node[':@'] ?? {})) {
    attributes[name.toLowerCase()] = decode(String(value)).trim();
    if (!name.startsWith('xmlns')) continue;
    const usual = PREFIXES.find(([uri]) => uri.test(String(value)))?.[1];
    scope = new Map(scope).set(name.slice(6), usual ?? name.slice(6));
  }
  const written = Object.keys(node).find((key) => key !== ':@') ?? '';
  const writtenPrefix = written.slice(0, Math.max(0, written.indexOf(':')));
  const prefix = scope.get(writtenPrefix) ?? writtenPrefix.toLowerCase();
  const element: XmlElement = {
    name: (prefix && `${prefix}:`) + localName(written),
    attributes,
    children: [],
    text: '',
  };
  for (const child of nodesOf(node[written])) {
    if ('#text' in child) element.text += decode(String(child['#text']));
    else if ('#cdata' in child) element.text += nodesOf(child['#cdata'])[0]?.['#text'] ?? '';
    else element.children.push(toElement(child, scope, decode));
  }
  return element;
}

/** Skips any junk before the document, but never looks inside a web page. */
function findRoot(text: string, rootNames: string[]): number | undefined {
  let isPageJunk = false;
  for (let at = 0, token = tokenAt(text, 0); token.kind !== 'end'; at = token.end, token = tokenAt(text, at)) {
    if (token.kind !== 'open' && token.kind !== 'empty') continue;
    if (rootNames.includes(localName(token.value))) return at;
    if (localName(token.value) !== 'html') continue;
    isPageJunk ||= /<\/html>\s*<\?xml/i.test(text);
    if (!isPageJunk) return undefined;
  }
  return undefined;
}

/** The document whose root has one of these names, if the text holds one. */
export function parseXml(text: string, rootNames: string[]): XmlElement | undefined {
  const rootAt = findRoot(text, rootNames);
  if (rootAt === undefined) return undefined;
  const decode = entityDecoder(text.slice(0, rootAt));
  const [root] = nodesOf(parser.parse(repairXml(text, rootAt, decode)));
  return root && toElement(root, new Map(), decode);
}

export function childrenOf(element: XmlElement | undefined, ...names: string[]): XmlElement[] {
  return names.flatMap((name) => element?.children.filter((child) => child.name === name) ?? []);
}

/** The first text that is not blank, trying the names in order. */
export function textOf(element: XmlElement | undefined, ...names: string[]): string | undefined {
  for (const name of names) {
    const text = element?.children.find((child) => child.name === name && child.text.trim())?.text.trim();
    if (text) return text;
  }
  return undefined;
}
