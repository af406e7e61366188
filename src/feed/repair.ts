import { Failed } from '../failure/failure.js';
import { LIMITS } from '../limits.js';
import { isProse, RECORDS, readProse } from './prose.js';
import type { Scanner } from './scanner.js';
import { localName, type Token } from './tokens.js';

const CONTAINERS = new Set([...RECORDS, 'channel', 'outline', 'body']);
const HTML_VOID = new Set(['br', 'hr', 'img']);
const ATTRIBUTE = /(?<![^\s"'])([\p{L}_][\p{L}\p{N}_.:-]*)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"']+))/gu;
const CLEAN_ATTRIBUTES = /^(?: (?!constructor|prototype)[a-z][a-z:-]*="[^"<>]*")+ ?$/;

/** Well-formed XML. Its bulk is kept out of the parser's way: each CDATA section holds only an index into `texts`. */
export interface Repaired {
  xml: string;
  texts: string[];
}

/** Takes a document's records, which are its items or entries, as each one ends. */
export interface RecordSink {
  /** The document so far, with the tags that are still open, outermost first. The last is the records' parent. */
  begin(head: Repaired, openTags: string[]): void;
  /** Whether these bytes are a record that needs no reading. */
  recalls(bytes: Buffer): boolean;
  /** `bytes` is given if the record, and nothing else, was read from them. */
  take(record: Repaired, bytes: Buffer | undefined): void;
}

interface OpenElement {
  name: string;
  tag: string;
  /** Where in the output it starts, and where its first text ends. */
  start: number;
  afterText: number;
  /** It holds elements only, so its text is dropped. */
  isContainer: boolean;
  /** For a record that goes to the sink: how many texts came before it. */
  textsBefore: number | undefined;
}

// The parser refuses a few names, such as `constructor`, that would be dangerous as object keys.
const UNSAFE_NAMES = new Set([...Object.getOwnPropertyNames(Object.prototype), 'prototype']);
const safeName = (name: string) => (UNSAFE_NAMES.has(name) ? `_${name}_` : name);

function cleanAttributes(attributes: string): string {
  if (!attributes || CLEAN_ATTRIBUTES.test(attributes)) return attributes;
  let clean = '';
  for (const [, name = '', double, single, bare] of attributes.matchAll(ATTRIBUTE)) {
    const value = (double ?? single ?? bare ?? '').replace(/["<>]/g, (char) => `&#${char.charCodeAt(0)};`);
    clean += ` ${safeName(name)}="${value}"`;
  }
  return clean;
}

/** Makes well-formed XML of what publishers write, from the root's opening tag to its closing one. */
class Repair {
  private readonly output: string[] = [];
  private readonly texts: string[] = [];
  private readonly open: OpenElement[] = [];
  private firstChannel: OpenElement | undefined;
  /** The element whose records go to the sink. */
  private holder: OpenElement | undefined;
  /** The output's length when this stretch began, if that was between records and none has ended since. */
  private lengthBeforeStretch: number | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly decodeEntities: (text: string) => string,
    private readonly sink: RecordSink | undefined,
  ) {}

  run(): Repaired {
    const { scanner } = this;
    do {
      if (scanner.isSpent) this.nextStretch();
      const token = scanner.tokenAt(scanner.at);
      scanner.at = token.end;
      if (token.kind === 'end') throw new Failed({ kind: 'truncated-feed' });
      if (token.kind === 'close') this.close(token.value);
      else if (token.kind === 'text' || token.kind === 'cdata') this.addText(token);
      else if (token.kind !== 'ignored') this.start(token);
    } while (this.open.length > 0);
    return { xml: this.output.join(''), texts: this.texts };
  }

  private nextStretch(): void {
    const sink = this.isBetweenRecords() ? this.sink : undefined;
    this.lengthBeforeStretch = sink && this.output.length;
    this.scanner.advance(sink && ((bytes) => sink.recalls(bytes)));
  }

  /** Whether a record that started here would go to the sink, which begins at the first such place. */
  private isBetweenRecords(): boolean {
    const parent = this.open.at(-1);
    if (this.sink && parent && !this.holder && (this.open.length === 1 || parent === this.firstChannel)) {
      this.holder = parent;
      const closers = this.open.map(({ name }) => `</${name}>`).reverse();
      this.sink.begin(
        { xml: [...this.output, ...closers].join(''), texts: this.texts },
        this.open.map(({ tag }) => tag),
      );
    }
    return parent !== undefined && parent === this.holder;
  }

  private setAside(text: string): string {
    return `<![CDATA[${this.texts.push(text) - 1}]]>`;
  }

  private addText({ kind, value }: Token): void {
    const parent = this.open.at(-1);
    if (!parent || parent.isContainer) return;
    if (parent.afterText === this.output.length - 1) parent.afterText++;
    this.output.push(kind === 'cdata' ? this.setAside(value) : value.replaceAll('<', '&lt;'));
  }

  private start(token: Token): void {
    const name = safeName(token.value);
    const local = localName(name);
    const tag = `<${name}${cleanAttributes(token.attributes)}`;
    if (token.kind === 'empty' || HTML_VOID.has(local)) {
      this.output.push(`${tag}/>`);
      return;
    }
    const prose = isProse(local, token) ? readProse(this.scanner, token, this.decodeEntities) : undefined;
    if (prose !== undefined) {
      this.output.push(`${tag}>${this.setAside(prose)}</${name}>`);
      return;
    }
    const isRecord = RECORDS.has(local);
    // Items do not nest, so a new one ends one that was left open.
    if (isRecord) this.close(name);
    const textsBefore = isRecord && this.isBetweenRecords() ? this.texts.length : undefined;
    const start = this.output.push(`${tag}>`) - 1;
    const isContainer = isRecord || this.open.length === 0 || CONTAINERS.has(name);
    const element = { name, tag, start, afterText: start, isContainer, textsBefore };
    if (local === 'channel' && this.open.length === 1) this.firstChannel ??= element;
    if (this.open.push(element) > LIMITS.xmlDepth) {
      throw new Failed({ kind: 'too-large', what: 'XML nesting', limit: `${LIMITS.xmlDepth} levels` });
    }
  }

  private depthOf(name: string): number {
    if (this.open.at(-1)?.name === name) return this.open.length - 1;
    const lowerName = safeName(name).toLowerCase();
    return this.open.findLastIndex((element) => element.name.toLowerCase() === lowerName);
  }

  private close(name: string): void {
    const depth = this.depthOf(name);
    while (depth >= 0 && this.open.length > depth) {
      const element = this.open.pop();
      if (!element) return;
      const wasLeftOpen = this.open.length > depth;
      // An element that was never closed ends after its text, so that it does not swallow its siblings.
      if (wasLeftOpen && !element.isContainer) this.output[element.afterText] += `</${element.name}>`;
      else this.output.push(`</${element.name}>`);
      if (element.textsBefore !== undefined) this.handOver(element.start, element.textsBefore, wasLeftOpen);
    }
  }

  private handOver(start: number, textsBefore: number, wasLeftOpen: boolean): void {
    const isAlone = !wasLeftOpen && start === this.lengthBeforeStretch && this.scanner.isSpent;
    this.lengthBeforeStretch = undefined;
    const record = { xml: this.output.splice(start).join(''), texts: this.texts };
    this.sink?.take(record, isAlone ? this.scanner.stretch : undefined);
    this.texts.length = textsBefore;
  }
}

/** The document from the scanner's place on, without the records that went to the sink. */
export function repairXml(scanner: Scanner, decodeEntities: (text: string) => string, sink?: RecordSink): Repaired {
  return new Repair(scanner, decodeEntities, sink).run();
}
