import { isMap, isNode, isSeq, stringify, type YAMLSeq } from 'yaml';
import { refuse } from '../failure/failure.js';
import { type ConfigFile, parseYaml } from './parse.js';
import { endOf, entryEnd, lineStart, newlineOf, nextLineStart, startOf, type Value, withoutItem } from './splice.js';

/** An address with any settings. Text is written as given: see `escapeVariables`. */
export interface NewEntry {
  url: string;
  [key: string]: Value | undefined;
}

function podcastList(file: ConfigFile) {
  const root = parseYaml(file).contents;
  const pair = isMap(root) ? root.items.find(({ key }) => String(key) === 'podcasts') : undefined;
  if (!isMap(root) || !pair || !(isSeq(pair.value) || String(pair.value) === 'null')) {
    throw refuse(`${file.name} has no plain \`podcasts:\` list to edit`, 'Edit the file by hand.');
  }
  const list: YAMLSeq<unknown> | undefined = isSeq(pair.value) ? pair.value : undefined;
  return {
    inFlow: Boolean(root.flow),
    key: pair.key,
    value: pair.value,
    list,
    items: list?.items.filter(isNode) ?? [],
  };
}

function asWritten(entry: NewEntry): NewEntry | string {
  return Object.values(entry).filter((value) => value !== undefined).length === 1 ? entry.url : entry;
}

/** The text with an empty `podcasts:` list, if it has none yet. */
export function withPodcastList(file: ConfigFile): string {
  const { text } = file;
  const root = parseYaml(file).contents;
  if (root && !(isMap(root) && !root.flow && !root.has('podcasts'))) return text;
  const newline = newlineOf(text);
  return `${text}${text === '' || text.endsWith('\n') ? '' : newline}podcasts:${newline}`;
}

export function addEntries(file: ConfigFile, entries: NewEntry[]): string {
  const { text } = file;
  const { inFlow, key, value, list, items } = podcastList(file);
  const newline = newlineOf(text);
  const last = items.at(-1);
  const flowItems = entries.map((entry) => JSON.stringify(asWritten(entry)));
  if (list?.flow && last) {
    const before = text.slice(lineStart(text, startOf(last)), startOf(last));
    const separator = before.trim() ? ', ' : `,${newline}${before}`;
    return text.slice(0, endOf(last)) + separator + flowItems.join(separator) + text.slice(endOf(last));
  }
  const [emptyStart, emptyEnd] = value ? [startOf(value), endOf(value)] : [endOf(key), endOf(key)];
  if (inFlow) return `${text.slice(0, emptyStart)}[${flowItems.join(', ')}]${text.slice(emptyEnd)}`;

  const anchor = list && last ? list : key;
  const indent = ' '.repeat(startOf(anchor) - lineStart(text, startOf(anchor)) + (last ? 0 : 2));
  const block = stringify(entries.map(asWritten), { lineWidth: 0, blockQuote: false })
    .replace(/^(?=.)/gm, indent)
    .replaceAll('\n', newline);
  const at = last ? entryEnd(text, last, indent) : nextLineStart(text, emptyEnd);
  const head =
    last || emptyStart === emptyEnd
      ? text.slice(0, at)
      : text.slice(0, emptyStart).trimEnd() + text.slice(emptyEnd, at);
  return head + (head.endsWith('\n') ? '' : newline) + block + text.slice(at);
}

export function removeEntry(file: ConfigFile, index: number): string {
  const { list } = podcastList(file);
  if (!list) throw new Error('There is no podcast to remove');
  return withoutItem(file.text, list, index);
}
