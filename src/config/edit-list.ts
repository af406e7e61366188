import { isCollection, isMap, isScalar, isSeq, stringify } from 'yaml';
import { clip, oneLine } from '../text/safe.js';
import { type KeyPath, setKey } from './edit-key.js';
import { type ConfigFile, parseYaml } from './parse.js';
import {
  contentEnd,
  endOf,
  indentAt,
  insertLines,
  lineStart,
  nextLineStart,
  splice,
  startOf,
  withoutItem,
} from './splice.js';

// Edits of a podcast's `include` and `skip`. Each gives the new text, or nothing where it does not know the layout.

const MAX_COMMENT_CHARS = 100;

export interface Listed {
  id: string;
  /** Goes beside the id as a comment. */
  title: string;
}

function itemLine(indent: string, id: string, title = ''): string {
  const comment = clip(oneLine(title), MAX_COMMENT_CHARS);
  return `${indent}- ${stringify(id).trimEnd()}${comment && ` # ${comment}`}`;
}

/** The key at `path` with its value, if an entry has it as its own. */
function pairAt(file: ConfigFile, path: KeyPath) {
  const document = parseYaml(file);
  const entry = document.getIn(path.slice(0, -1), true);
  const podcasts = document.getIn(path.slice(0, -2), true);
  const pair = isMap(entry) ? entry.items.find(({ key }) => String(key) === path.at(-1)) : undefined;
  const inFlow = [entry, podcasts].some((node) => isCollection(node) && node.flow);
  return { key: isScalar(pair?.key) ? pair.key : undefined, value: pair?.value, inFlow };
}

/** `present` is what the list holds now. Within brackets there is no room for a comment, and JSON allows none. */
export function addToList(file: ConfigFile, path: KeyPath, present: string[], added: Listed[]): string | undefined {
  const { text } = file;
  const { value, inFlow } = pairAt(file, path);
  const ids = added.map(({ id }) => id);
  const linesAt = (indent: string) => added.map(({ id, title }) => itemLine(indent, id, title));
  if (isSeq(value) && !value.flow)
    return insertLines(text, nextLineStart(text, contentEnd(value)), linesAt(indentAt(text, startOf(value))));
  if (isSeq(value) && text.slice(startOf(value), endOf(value)).includes('#')) {
    const afterBracket = startOf(value) + 1;
    return splice(text, afterBracket, afterBracket, ids.map((id) => `"${id}", `).join(''));
  }
  if (inFlow) return setKey(file, path, [...present, ...ids]);

  const emptied = setKey(file, path, []);
  if (emptied === undefined) return undefined;
  const { key, value: brackets } = pairAt({ ...file, text: emptied }, path);
  if (!key || !isSeq(brackets)) return undefined;
  const blank = splice(emptied, startOf(brackets) - 1, endOf(brackets), '');
  const indent = `${indentAt(blank, startOf(key))}  `;
  const lines = [...present.map((id) => itemLine(indent, id)), ...linesAt(indent)];
  return insertLines(blank, nextLineStart(blank, endOf(key)), lines);
}

/** Drops a key that has a line to itself, and nothing left after it. */
function withoutBlankKey(file: ConfigFile, path: KeyPath): string {
  const { text } = file;
  const { key, value } = pairAt(file, path);
  if (!key || !(isSeq(value) ? value.items.length === 0 : isScalar(value) && value.value === null)) return text;
  const [start, end] = [lineStart(text, startOf(key)), nextLineStart(text, endOf(key))];
  return /^ *\w+: *(\[\])?\s*$/.test(text.slice(start, end)) ? splice(text, start, end, '') : text;
}

export function dropFromList(file: ConfigFile, path: KeyPath, present: string[], id: string): string | undefined {
  const { value } = pairAt(file, path);
  const index = isSeq(value) ? value.items.findIndex((item) => isScalar(item) && item.source === id) : -1;
  const rest = present.filter((other) => other !== id);
  const text = isSeq(value) && index >= 0 ? withoutItem(file.text, value, index) : setKey(file, path, rest);
  return text === undefined ? undefined : withoutBlankKey({ ...file, text }, path);
}
