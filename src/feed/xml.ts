import { XMLParser } from 'fast-xml-parser';
import { LIMITS } from '../limits.js';
import type { XmlElement } from './element.js';
import { declaredEntities, entityDecoder } from './entities.js';
import { Scope } from './namespaces.js';
import { type RecordSink, repairXml } from './repair.js';
import { Scanner } from './scanner.js';
import { localName } from './tokens.js';

/** Takes a feed's items one at a time, so that they are never all held as elements. */
export interface RecordReader {
  /** `head` is the document before its first record. `setting` is all else that decides how a record's bytes read. */
  begin(head: XmlElement, setting: string): void;
  /** Whether these bytes are a record that needs no reading. */
  recalls(bytes: Buffer): boolean;
  /** `bytes` is given if the record, and nothing else, was read from them. */
  read(record: XmlElement, bytes: Buffer | undefined): void;
}

type ParsedNode = Record<string, unknown>;
type Decode = (text: string) => string;

const [ATTRIBUTES, TEXT, CDATA] = [':@', '#text', '#cdata'];

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  cdataPropName: CDATA,
  // Text stays text: a guid of 00123 is no number, and spaces around CDATA count.
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  // Entities are decoded later. Without this, the parser builds a decoder for each item.
  entityDecoder: {
    setExternalEntities() {},
    addInputEntities() {},
    reset() {},
    setXmlVersion() {},
    decode: (text) => text,
  },
  maxNestedTags: LIMITS.xmlDepth + 1,
  jPath: false,
});

function nodesOf(value: unknown): ParsedNode[] {
  return Array.isArray(value) ? value : [];
}

function writtenNameOf(node: ParsedNode): string {
  for (const key in node) if (key !== ATTRIBUTES) return key;
  return '';
}

function attributesOf(node: ParsedNode): Record<string, string> | undefined {
  return node[ATTRIBUTES] as Record<string, string> | undefined;
}

function childNodesOf(node: ParsedNode): ParsedNode[] {
  return nodesOf(node[writtenNameOf(node)]);
}

function toElement(node: ParsedNode, outer: Scope, texts: string[], decode: Decode): XmlElement {
  const attributes = attributesOf(node);
  const scope = outer.within(attributes);
  const element: XmlElement = { name: scope.nameOf(writtenNameOf(node)), attributes: {}, children: [], text: '' };
  for (const name in attributes) element.attributes[name.toLowerCase()] = decode(attributes[name] ?? '').trim();
  for (const child of childNodesOf(node)) {
    if (child[TEXT] !== undefined) element.text += decode(String(child[TEXT]));
    else if (child[CDATA]) element.text += texts[Number(nodesOf(child[CDATA])[0]?.[TEXT])] ?? '';
    else element.children.push(toElement(child, scope, texts, decode));
  }
  return element;
}

function parseNode(xml: string): ParsedNode {
  return nodesOf(parser.parse(xml))[0] ?? {};
}

function sinkFor(reader: RecordReader, decode: Decode, entities: Map<string, string>): RecordSink {
  let scope = new Scope();
  return {
    begin({ xml, texts }, openTags) {
      const root = parseNode(xml);
      reader.begin(toElement(root, scope, texts, decode), JSON.stringify([openTags, [...entities]]));
      // Records lie in the root, or in its channel, which is the last child so far.
      const channel = openTags.length > 1 ? childNodesOf(root).at(-1) : undefined;
      scope = scope.within(attributesOf(root)).within(channel && attributesOf(channel));
    },
    recalls: (bytes) => reader.recalls(bytes),
    take: ({ xml, texts }, bytes) => reader.read(toElement(parseNode(xml), scope, texts, decode), bytes),
  };
}

/** Some hosts print an error page, and then the feed. */
function isPageBeforeFeed(scanner: Scanner): boolean {
  while (!/<\/html>\s*<\?xml/i.test(scanner.text)) if (!scanner.extend()) return false;
  return true;
}

/** Skips any junk before the document, but never looks inside a web page. */
function findRoot(scanner: Scanner, rootNames: string[]): boolean {
  let isPageJunk = false;
  for (let token = scanner.tokenAt(0); token.kind !== 'end'; token = scanner.tokenAt(scanner.at)) {
    const name = token.kind === 'open' || token.kind === 'empty' ? localName(token.value) : '';
    if (rootNames.includes(name)) return true;
    if (name === 'html') {
      isPageJunk ||= isPageBeforeFeed(scanner);
      if (!isPageJunk) return false;
    }
    scanner.at = token.end;
  }
  return false;
}

/**
 * The document whose root has one of these names, if the bytes from `toUtf8` hold one.
 * The records that went to the reader are not in it.
 */
export function parseXml(bytes: Buffer, rootNames: string[], reader?: RecordReader): XmlElement | undefined {
  const scanner = new Scanner(bytes);
  if (!findRoot(scanner, rootNames)) return undefined;
  const entities = declaredEntities(scanner.text.slice(0, scanner.at));
  const decode = entityDecoder(entities);
  const { xml, texts } = repairXml(scanner, decode, reader && sinkFor(reader, decode, entities));
  return toElement(parseNode(xml), new Scope(), texts, decode);
}
