import { XMLParser } from 'fast-xml-parser';
import { LIMITS } from '../limits.js';
import type { XmlElement } from './element.js';
import { declaredEntities, entityDecoder } from './entities.js';
import { Scope } from './namespaces.js';
import { type RecordSink, type Repaired, repairXml } from './repair.js';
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

const [ATTRIBUTES, TEXT, CDATA] = [':@', '#text', '#cdata'];

/** Records lie in the root, or in its channel. */
const MAX_HOLDER_DEPTH = 1;

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  cdataPropName: CDATA,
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

function writtenNameOf(node: ParsedNode): string {
  for (const key in node) if (key !== ATTRIBUTES) return key;
  return '';
}

/** Turns the repaired parts of one document into elements. */
class Builder {
  /** Only for the elements that can hold records. */
  private readonly scopes = new WeakMap<XmlElement, Scope>();

  constructor(private readonly decode: (text: string) => string) {}

  build({ xml, texts }: Repaired, parent?: XmlElement): XmlElement {
    const [node = {}] = nodesOf(parser.parse(xml));
    return this.toElement(
      node,
      (parent && this.scopes.get(parent)) ?? new Scope(),
      texts,
      parent ? MAX_HOLDER_DEPTH + 1 : 0,
    );
  }

  private toElement(node: ParsedNode, outer: Scope, texts: string[], depth: number): XmlElement {
    let scope = outer;
    const attributes: XmlElement['attributes'] = {};
    const given = node[ATTRIBUTES] as Record<string, string> | undefined;
    for (const name in given) {
      const value = given[name] ?? '';
      attributes[name.toLowerCase()] = this.decode(value).trim();
      if (name.startsWith('xmlns')) scope = scope.with(name.slice('xmlns:'.length), value);
    }
    const written = writtenNameOf(node);
    const element: XmlElement = { name: scope.nameOf(written), attributes, children: [], text: '' };
    if (depth <= MAX_HOLDER_DEPTH) this.scopes.set(element, scope);
    for (const child of nodesOf(node[written])) {
      if (child[TEXT] !== undefined) element.text += this.decode(String(child[TEXT]));
      else if (child[CDATA]) element.text += texts[Number(nodesOf(child[CDATA])[0]?.[TEXT])] ?? '';
      else element.children.push(this.toElement(child, scope, texts, depth + 1));
    }
    return element;
  }
}

function sinkFor(reader: RecordReader, builder: Builder, entities: Map<string, string>): RecordSink {
  let holder: XmlElement | undefined;
  return {
    begin(repaired, openTags) {
      const head = builder.build(repaired);
      holder = openTags.length === 1 ? head : head.children.at(-1);
      reader.begin(head, JSON.stringify([openTags, [...entities]]));
    },
    recalls: (bytes) => reader.recalls(bytes),
    take: (record, bytes) => reader.read(builder.build(record, holder), bytes),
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
  const builder = new Builder(decode);
  return builder.build(repairXml(scanner, decode, reader && sinkFor(reader, builder, entities)));
}
