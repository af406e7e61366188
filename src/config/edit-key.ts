import { isDeepStrictEqual } from 'node:util';
import {
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  stringify,
  type YAMLMap,
} from 'yaml';
import { LIMITS } from '../limits.js';
import { type ConfigFile, parseYaml } from './parse.js';
import { contentEnd, endOf, indentAt, insertLines, nextLineStart, splice, startOf, type Value } from './splice.js';

// Edits of one key. Each gives the new text, or nothing where the layout is not one that it knows.

export type KeyPath = readonly (string | number)[];

/** A value on one line. Within brackets it is JSON, since the whole config may be. */
function inline(value: Value, inFlow: boolean): string {
  if (inFlow) return JSON.stringify(value);
  const text = stringify(value, { collectionStyle: 'flow', blockQuote: false, lineWidth: 0 }).trimEnd();
  return text.includes('\n') ? JSON.stringify(value) : text;
}

function linesOf(key: string, value: Value, indent: string): string[] {
  return stringify({ [key]: value }, { blockQuote: false, lineWidth: 0 })
    .trimEnd()
    .split('\n')
    .map((line) => indent + line);
}

function addPair(text: string, map: YAMLMap, key: string, value: Value): string {
  const last = map.items.at(-1);
  const lastNode = [last?.value, last?.key].find(isNode);
  if (map.flow) {
    const at = lastNode ? endOf(lastNode) : startOf(map) + 1;
    return splice(text, at, at, `${lastNode ? ', ' : ''}${JSON.stringify(key)}: ${inline(value, true)}`);
  }
  const indent = indentAt(text, startOf(map));
  // A long list of podcasts would hide a setting that came after it.
  const podcasts = map.items.find((pair) => String(pair.key) === 'podcasts')?.key;
  const at = isNode(podcasts) ? startOfComments(text, startOf(podcasts)) : nextLineStart(text, contentEnd(map));
  return insertLines(text, at, linesOf(key, value, indent));
}

/** Where the comment lines begin that stand right above the line of `at`. */
function startOfComments(text: string, at: number): number {
  const lines = text.slice(0, at).split(/(?<=\n)/);
  if (!lines.at(-1)?.endsWith('\n')) lines.pop();
  while (lines.length > 1 && lines.at(-1)?.trimStart().startsWith('#')) lines.pop();
  return lines.join('').length;
}

function replaceValue(text: string, { key, value: old }: Pair, value: Value, inFlow: boolean): string | undefined {
  if (!isNode(key) || !isNode(old)) return undefined;
  const afterColon = text.indexOf(':', endOf(key)) + 1;
  const isBlank = startOf(old) === endOf(old);
  const end = isBlank ? afterColon : text.slice(0, contentEnd(old)).trimEnd().length;
  return splice(text, afterColon, end, ` ${inline(value, inFlow)}`);
}

/** Turns a bare address into an entry that can take settings. */
function withUrlKey(text: string, address: Node, inFlow: boolean): string {
  const [start, end] = [startOf(address), endOf(address)];
  // An address may go on in the next lines, which have to move in with it.
  const written = text.slice(start, end).replace(/\n(?=.)/g, '\n  ');
  return splice(text, start, end, inFlow ? `{ "url": ${written} }` : `url: ${written}`);
}

export function setKey(file: ConfigFile, path: KeyPath, value: Value): string | undefined {
  const { text } = file;
  const document = parseYaml(file);
  const key = String(path.at(-1));
  const above = path.slice(0, -1);
  const holder = document.getIn(above, true);
  if (isMap(holder)) {
    const pair = holder.items.find((each) => String(each.key) === key);
    return pair ? replaceValue(text, pair, value, Boolean(holder.flow)) : addPair(text, holder, key, value);
  }
  if (typeof above.at(-1) === 'number') {
    const list = document.getIn(above.slice(0, -1), true);
    if (!isScalar(holder) || !isCollection(list)) return undefined;
    return setKey({ ...file, text: withUrlKey(text, holder, Boolean(list.flow)) }, path, value);
  }
  return above.length > 0 ? setKey(file, above, { [key]: value }) : undefined;
}

/** The data with the value at `path` blanked. */
function without(data: unknown, [step, ...rest]: KeyPath): unknown {
  if (step === undefined) return null;
  if (Array.isArray(data)) return data.with(Number(step), without(data[Number(step)], rest));
  const map: Record<string, unknown> = typeof data === 'string' ? { url: data } : { ...(data ?? {}) };
  return { ...map, [step]: without(map[step], rest) };
}

/** The places in the list of the podcasts that have no such key of their own, and merge in the podcast at `index`. */
export function heirsOf(file: ConfigFile, index: number, key: string): number[] {
  const document = parseYaml(file);
  const list = document.get('podcasts', true);
  const entries = isSeq(list) ? list.items : [];
  const inherits = (entry: unknown) =>
    isMap(entry) &&
    !entry.has(key) &&
    entry.items
      .flatMap(({ value }) => (isSeq(value) ? value.items : value))
      .some((value) => isAlias(value) && value.resolve(document) === entries[index]);
  return entries.flatMap((entry, at) => (inherits(entry) ? at : []));
}

export function differsOnlyAt(before: ConfigFile, after: ConfigFile, path: KeyPath): boolean {
  const restOf = (file: ConfigFile) => without(parseYaml(file).toJS({ maxAliasCount: LIMITS.yamlAliases }), path);
  try {
    return isDeepStrictEqual(restOf(before), restOf(after));
  } catch {
    // The edit broke the syntax, or took away an anchor.
    return false;
  }
}
