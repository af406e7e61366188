import { Failed } from '../failure/failure.js';
import { LIMITS } from '../limits.js';
import { localName, type Token, tokenAt } from './tokens.js';

/** Elements that hold prose, where publishers paste raw HTML. */
const PROSE = new Set(['title', 'description', 'summary', 'subtitle', 'encoded', 'content']);
const RECORDS = new Set(['item', 'entry']);
const CONTAINERS = new Set([...RECORDS, 'channel', 'outline', 'body']);
const CDATA_START = '<![CDATA[';
const HTML_VOID = new Set(['br', 'hr', 'img']);
const ATTRIBUTE = /(?<![^\s"'])([\p{L}_][\p{L}\p{N}_.:-]*)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"']+))/gu;

interface OpenElement {
  name: string;
  /** Where in the output its first text ends. */
  afterText: number;
}

// The parser refuses a few names, such as `constructor`, that would be dangerous as object keys.
const safeName = (name: string) => (name in Object.prototype || name === 'prototype' ? `_${name}_` : name);
const cdata = (text: string) => `<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`;

function cleanAttributes(attributes: string): string {
  if (!attributes) return '';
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
  private readonly open: OpenElement[] = [];

  constructor(
    private readonly text: string,
    private at: number,
    private readonly decodeEntities: (text: string) => string,
  ) {}

  run(): string {
    do {
      const token = tokenAt(this.text, this.at);
      this.at = token.end;
      if (token.kind === 'end') throw new Failed({ kind: 'truncated-feed' });
      if (token.kind === 'text') this.addText(token.value.replaceAll('<', '&lt;'));
      else if (token.kind === 'cdata') this.addText(cdata(token.value));
      else if (token.kind === 'close') this.close(token.value);
      else if (token.kind !== 'ignored') this.start(token);
    } while (this.open.length > 0);
    return this.output.join('');
  }

  private addText(text: string): void {
    const parent = this.open.at(-1);
    if (parent && CONTAINERS.has(parent.name)) return;
    if (parent?.afterText === this.output.length - 1) parent.afterText++;
    this.output.push(text);
  }

  private start(token: Token): void {
    const name = safeName(token.value);
    const local = localName(name);
    const tag = `<${name}${cleanAttributes(token.attributes)}`;
    if (token.kind === 'empty' || HTML_VOID.has(local)) {
      this.output.push(`${tag}/>`);
      return;
    }
    // Items do not nest, so a new one ends one that was left open.
    if (RECORDS.has(name)) this.close(name);
    // Media RSS has a `content` too, which holds elements, and is told by its `url`.
    const prose = PROSE.has(local) && !/\burl\s*=/.test(token.attributes) ? this.readProse(token.value) : undefined;
    if (prose !== undefined) this.output.push(`${tag}>${cdata(prose)}</${name}>`);
    else if (this.open.push({ name, afterText: this.output.push(`${tag}>`) - 1 }) > LIMITS.xmlDepth) {
      throw new Failed({ kind: 'too-large', what: 'XML nesting', limit: `${LIMITS.xmlDepth} levels` });
    }
  }

  /** All up to the element's closing tag, markup included; nothing if it is not closed inside its item. */
  private readProse(name: string): string | undefined {
    let prose = '';
    for (let at = this.at; ; ) {
      const token = tokenAt(this.text, at);
      const cut = this.cutShort(at, token, name);
      if (cut !== undefined) return prose + cut;
      if (token.kind === 'end') return undefined;
      if (token.kind === 'close' && token.value.toLowerCase() === name.toLowerCase()) {
        this.at = token.end;
        return prose;
      }
      if (token.kind === 'text') prose += this.decodeEntities(token.value);
      else if (token.kind === 'cdata') prose += token.value;
      else if (token.kind !== 'ignored') {
        if (localName(token.value) === localName(name) || RECORDS.has(token.value)) return undefined;
        prose += this.text.slice(at, token.end);
      }
      at = token.end;
    }
  }

  /** Notes that were cut to a length can end inside CDATA or a comment, which would swallow the next item. */
  private cutShort(at: number, token: Token, name: string): string | undefined {
    if (!this.text.startsWith('<!', at)) return undefined;
    const raw = this.text.slice(at, token.end);
    const closeAt = raw.indexOf(`</${name}>`);
    // CDATA that quotes a closing tag is sound, unless it ends only at the end of a later section.
    if (closeAt < 0 || (token.kind === 'cdata' && !raw.includes(CDATA_START, closeAt))) return undefined;
    this.at = at + closeAt + `</${name}>`.length;
    return raw.startsWith(CDATA_START) ? raw.slice(CDATA_START.length, closeAt) : '';
  }

  private close(name: string): void {
    const lowerName = safeName(name).toLowerCase();
    const depth = this.open.findLastIndex((element) => element.name.toLowerCase() === lowerName);
    if (depth < 0) return;
    for (const [index, element] of [...this.open.splice(depth).entries()].reverse()) {
      // An element that was never closed ends after its text, so that it does not swallow its siblings.
      if (index > 0 && !CONTAINERS.has(element.name)) this.output[element.afterText] += `</${element.name}>`;
      else this.output.push(`</${element.name}>`);
    }
  }
}

export function repairXml(text: string, rootAt: number, decodeEntities: (text: string) => string): string {
  return new Repair(text, rootAt, decodeEntities).run();
}
