import { type Document, isPair, isScalar, type Node, type Scalar, visit } from 'yaml';
import type { Mistake } from './excerpts.js';

// Values that are valid YAML, but not what the user typed: YAML takes a part of them for its own syntax.

const COMMAND_KEYS = new Set(['afterDownload', 'afterSync']);
/** Keys whose value may hold any character. */
const TEXT_KEYS = new Set([
  ...['library', 'name', 'path', 'match', 'exclude', 'adopt'],
  ...['username', 'password', 'headers', 'userAgent'],
  ...COMMAND_KEYS,
]);
const STANDARD_TAG = /^tag:yaml\.org,2002:(str|int|float|bool|null|seq|map)$/;
/** The escapes that give a control character or an unusual space. */
const INVISIBLE_ESCAPE = /^\\[0abtnvfreN_LP]$/;

export const BACKSLASH_ADVICE =
  "in double quotes a backslash starts an escape; put it in single quotes ('…'), or double each backslash";

/** The setting that a value belongs to. The keys within `headers` and `adopt` are none. */
export function settingOf(ancestors: readonly unknown[]): string {
  const keys = ancestors.filter(isPair).map((pair) => String(pair.key));
  return keys.find((key) => key === 'headers' || key === 'adopt') ?? keys.at(-1) ?? '';
}

export function isCommand(setting: string): boolean {
  return COMMAND_KEYS.has(setting);
}

export function takesAnyText(setting: string): boolean {
  return TEXT_KEYS.has(setting);
}

const isBlank = ({ value, source }: Scalar) => value === null && !source;

/** Whether a # after the value is more likely a part of it, as in `Show #1`, than a remark. */
function losesTextToComment(scalar: Scalar, setting: string, text: string): boolean {
  const end = scalar.range?.[1] ?? 0;
  const restOfLine = /^.*/.exec(text.slice(end, end + 200))?.[0] ?? '';
  if (isBlank(scalar)) return /^[ \t]*#[^\s#]/.test(restOfLine);
  if (scalar.type !== 'PLAIN') return false;
  const isOneWord = /^ #[^\s#]\S*\s*$/.test(restOfLine);
  return /^ #\d/.test(restOfLine) || (isOneWord && /^(match|exclude|password)$/.test(setting));
}

function losesBackslash(scalar: Scalar, setting: string, written: string): boolean {
  if (scalar.type !== 'QUOTE_DOUBLE' || setting === 'name') return false;
  // A script may well want "\n", though a Windows path does not.
  if (isCommand(setting) && !/^"([a-z]:|\.{1,2})\\(?!\\)/i.test(written)) return false;
  return (written.match(/\\./g) ?? []).some((each) => INVISIBLE_ESCAPE.test(each));
}

function scalarProblem(scalar: Scalar, setting: string, text: string, isAnchorIdle: boolean): string | undefined {
  const written = text.slice(scalar.range?.[0], scalar.range?.[1]);
  const isPlain = scalar.type === 'PLAIN';
  if (isAnchorIdle && (isBlank(scalar) || (isPlain && takesAnyText(setting))))
    return 'YAML takes a word that starts with & for an anchor, and drops it; put it in quotes';
  if (losesBackslash(scalar, setting, written)) return BACKSLASH_ADVICE;
  if (isPlain && written.includes('\n') && (/^(url|podcasts)$/.test(setting) || /\n\s*(- |\w+:)/.test(written)))
    return 'the next line is read as a part of this value; start a podcast with "- ", and write a setting as "key: value"';
  if (!takesAnyText(setting)) return undefined;
  if (isPlain && /^(match|exclude)$/.test(setting) && /^[“„‘].*[”“’]$/.test(written))
    return 'curly quotes are a part of the text; put it in quotes that are straight';
  if (losesTextToComment(scalar, setting, text))
    return 'YAML drops what follows # as a comment; put it in quotes, or if it is a comment, put a space after the #';
  if (scalar.value === null && /^(~|Null|NULL)$/.test(written))
    return `YAML reads ${written} as no value; put it in quotes, or leave it blank for none`;
  return undefined;
}

/** A tag or an anchor stands before the node's own range. */
function rangeFrom(mark: string, node: Node, text: string): Mistake['range'] {
  const [start = 0, end = 0] = node.range ?? [];
  const from = text.slice(0, start).search(new RegExp(`\\${mark}\\S*\\s*$`));
  return [from < 0 ? start : from, end];
}

export function misreadValues(document: Document, text: string): Mistake[] {
  const aliased = new Set<string>();
  visit(document, { Alias: (_place, alias) => void aliased.add(alias.source) });
  const anchors = new Set<string>();
  const mistakes: Mistake[] = [];
  visit(document, {
    Alias(_place, { source, range }) {
      if (!anchors.has(source))
        mistakes.push({ range, message: 'YAML takes a word that starts with * for an alias; put it in quotes' });
    },
    Value(place, node, ancestors) {
      if (node.anchor) anchors.add(node.anchor);
      if (node.tag && !STANDARD_TAG.test(node.tag)) {
        const message = 'YAML takes a word that starts with ! for a tag, and drops it; put it in quotes';
        mistakes.push({ range: rangeFrom('!', node, text), message });
      } else if (isScalar(node) && place !== 'key') {
        const isAnchorIdle = node.anchor !== undefined && !aliased.has(node.anchor);
        const message = scalarProblem(node, settingOf(ancestors), text, isAnchorIdle);
        if (message) mistakes.push({ range: isAnchorIdle ? rangeFrom('&', node, text) : node.range, message });
      }
    },
  });
  return mistakes;
}
