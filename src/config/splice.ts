import { isMap, isNode, isSeq, type Node, type YAMLSeq } from 'yaml';

// Edits splice the text and never print the document again, so every other byte stays as the user left it.

/** What an edit can write. */
export type Value = string | number | boolean | null | readonly Value[] | { [key: string]: Value | undefined };

export const startOf = (node: Node) => node.range?.[0] ?? 0;
export const endOf = (node: Node) => node.range?.[1] ?? 0;
export const newlineOf = (text: string) => (text.includes('\r\n') ? '\r\n' : '\n');
export const lineStart = (text: string, at: number) => (at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1);

export function nextLineStart(text: string, at: number): number {
  const newline = text.indexOf('\n', Math.max(0, at - 1));
  return newline < 0 ? text.length : newline + 1;
}

/** A block collection's range takes in the comments after it, which belong to what follows. */
export function contentEnd(node: Node): number {
  if (!(isMap(node) || isSeq(node)) || node.flow) return endOf(node);
  const last: unknown = isMap(node) ? (node.items.at(-1)?.value ?? node.items.at(-1)?.key) : node.items.at(-1);
  return isNode(last) ? contentEnd(last) : endOf(node);
}

export function splice(text: string, start: number, end: number, inserted: string): string {
  return text.slice(0, start) + inserted + text.slice(end);
}

/** As many spaces as there are characters before `at` on its line. */
export function indentAt(text: string, at: number): string {
  return ' '.repeat(at - lineStart(text, at));
}

/** Puts whole lines at the start of a line, or at the end of a text whose last line is unfinished. */
export function insertLines(text: string, at: number, lines: string[]): string {
  const newline = newlineOf(text);
  const lead = at === 0 || text[at - 1] === '\n' ? '' : newline;
  return splice(text, at, at, lead + lines.map((line) => line + newline).join(''));
}

/** Comments that are indented under an entry, such as a setting switched off, belong to it. */
export function entryEnd(text: string, entry: Node, indent: string): number {
  const end = nextLineStart(text, contentEnd(entry));
  return end + (new RegExp(`^(${indent} +#.*(\\r?\\n|$))*`).exec(text.slice(end))?.[0].length ?? 0);
}

export function withoutItem(text: string, list: YAMLSeq, index: number): string {
  const items = list.items.filter(isNode);
  const [previous, item, next] = [items[index - 1], items[index], items[index + 1]];
  if (!item) throw new Error(`There is no item ${index} to remove`);
  if (!list.flow) {
    const from = previous ? contentEnd(previous) : lineStart(text, startOf(list));
    const dash = from + text.slice(from, startOf(item)).search(/^[ \t]*-/m);
    const indent = /^ */.exec(text.slice(lineStart(text, dash)))?.[0] ?? '';
    return text.slice(0, lineStart(text, dash)) + text.slice(entryEnd(text, item, indent));
  }
  const comma = /^\s*,[ \t]*/.exec(text.slice(endOf(item)))?.[0] ?? '';
  const head = text.slice(0, startOf(item));
  const tail = text.slice(endOf(item) + comma.length);
  if (!next && !comma) return head.replace(/,?\s*$/, (gap) => (gap.includes(',') ? '' : gap)) + tail;
  return /\n[ \t]*$/.test(head) && /^\r?\n/.test(tail) ? head.replace(/\r?\n[ \t]*$/, '') + tail : head + tail;
}
