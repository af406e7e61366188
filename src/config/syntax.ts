import type { YAMLError } from 'yaml';
import type { Mistake } from './excerpts.js';
import { BACKSLASH_ADVICE } from './quoting.js';
import { KEYS } from './schema.js';

// YAML's syntax errors, in words that say what to change.

/** A line that is not blank or a comment. */
interface Line {
  start: number;
  text: string;
}

const MAX_ERRORS = 200;
const BARE_ADDRESS = /^ *- +(?![{[]|["']?\w+["']?:(\s|$))\S/;
const KEY_AND_VALUE = /^( *(?:- +)?)([\w-]+): +(\S.*)/;

function linesOf(text: string): Line[] {
  return Array.from(text.matchAll(/^[ \t]*[^\s#].*/gm), (match) => ({ start: match.index, text: match[0] }));
}

function rangeOf({ start, text }: Line, from = text.search(/\S/)): number[] {
  return [start + from, start + text.trimEnd().length];
}

function settingUnderAddress(address: Line | undefined, next: Line | undefined): Mistake | undefined {
  if (!address || !next || !BARE_ADDRESS.test(address.text)) return undefined;
  const [, indent = '', key = ''] = /^( +(?:- +)?)(\w+):(\s|$)/.exec(next.text) ?? [];
  const dash = address.text.indexOf('-');
  const depth = indent.replace(/- +/, '').length;
  const isSetting = depth > dash || (indent.length === dash && KEYS.podcasts?.includes(key));
  if (!key || !isSetting) return undefined;
  return {
    range: rangeOf(address, address.text.search(/(?<=- +)\S/)),
    message: `a podcast with settings needs "url:" before its address; write "- url: …", and line up "${key}:" under "url:"`,
  };
}

function valueProblem(key: string, value: string): string | undefined {
  if (/^\{\w+(:\d+)?\}/.test(value)) return 'YAML reads { as its own; a template is text, so put it in quotes';
  const variable = /^%(\w+)%/.exec(value)?.[1];
  if (variable) return `%${variable}% is not read as a variable; write \${${variable}}`;
  if (/^'.*\w'\w/.test(value)) return "an apostrophe ends single quotes; write it twice ('')";
  if (/^["']/.test(value)) return undefined;
  if (/^[[{]/.test(value) && /^[^#]*[^\]},\s]\s*$/.test(value) && /[\]}]/.test(value))
    return `YAML reads ${value[0]} as its own; if "${key}" is text, put it in quotes`;
  if (/^[[{]/.test(value))
    return value.includes('${')
      ? 'within brackets YAML reads the { of a variable as its own; put it in quotes'
      : undefined;
  if (/^([@`%*|>,\]}!&]|[-?] )/.test(value)) return `YAML reads ${value[0]} as its own; put it in quotes`;
  return /:(\s|$)/.test(value.replace(/ #.*/, '')) ? `"${key}" has a colon in its value; put it in quotes` : undefined;
}

function unquotedValue(line: Line | undefined): Mistake | undefined {
  const [whole = '', , key = '', value = ''] = KEY_AND_VALUE.exec(line?.text ?? '') ?? [];
  const message = valueProblem(key, value);
  return line && message ? { range: rangeOf(line, whole.length - value.length), message } : undefined;
}

function missingSpace(line: Line | undefined): Mistake | undefined {
  const key = /^ *(?:- +)?(\w+):[^\s/]/.exec(line?.text ?? '')?.[1] ?? '';
  if (line && Object.values(KEYS).some((keys) => keys.includes(key)))
    return { range: rangeOf(line), message: `put a space after "${key}:"` };
  if (line && /^ *-[^\s-]/.test(line.text)) return { range: rangeOf(line), message: 'put a space after the "-"' };
  return undefined;
}

const NOT_LINED_UP = 'this is not lined up with its neighbours; indent the keys of a podcast alike, and each "-" alike';

const WORDS: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'a second YAML document starts here; remove this line',
  BAD_DQ_ESCAPE: BACKSLASH_ADVICE,
  TAB_AS_INDENT: 'YAML takes no tab as indentation; indent with spaces',
  DUPLICATE_KEY: 'this key is set twice; keep one, or start the next podcast with "- "',
};

function reworded({ code, message }: YAMLError): string {
  if (/closing .?quote/.test(message)) return 'a quote that was opened is never closed';
  const closer = /^Flow .* end with a ([\]}])/.exec(message)?.[1];
  if (closer) return `a bracket that was opened is never closed; add the ${closer}`;
  if (/^(BAD_INDENT|BLOCK_AS_IMPLICIT_KEY|MULTILINE_IMPLICIT_KEY)$/.test(code)) return NOT_LINED_UP;
  if (/without - indicator/.test(message)) return NOT_LINED_UP;
  if (/^Implicit map keys/.test(message)) return 'expected "key: value", or "- " before a podcast';
  // Some messages end in a piece of the source, which may be a secret.
  return message.replace(/: .*/s, '');
}

function mistakeOf(error: YAMLError, lines: Line[]): Mistake {
  const known = WORDS[error.code];
  if (known) return { range: error.pos, message: known };
  const at = lines.findLastIndex(({ start }) => start <= error.pos[0]);
  const [previous, line, next] = [lines[at - 1], lines[at], lines[at + 1]];
  return (
    settingUnderAddress(line, next) ??
    settingUnderAddress(previous, line) ??
    unquotedValue(line) ??
    missingSpace(line) ?? { range: error.pos, message: reworded(error) }
  );
}

/** Lines that are no YAML at all, and that make the parser stumble over every line after them. */
const STRAY_LINES: [RegExp, string][] = [
  [/^ *```/, 'this is the fence of a Markdown code block; remove the line'],
  [/^ *(\/\/|\/\*|;)/, 'a comment starts with #'],
];

/** One mistake for each line at fault, since the errors that follow on a line come of the first. */
export function syntaxMistakes(errors: readonly YAMLError[], text: string): Mistake[] {
  const lines = linesOf(text);
  const strays = STRAY_LINES.flatMap(([pattern, message]) =>
    lines.filter((line) => pattern.test(line.text)).map((line) => ({ range: rangeOf(line), message })),
  );
  if (strays.length > 0) return strays;
  const tabs = errors.filter(({ code }) => code === 'TAB_AS_INDENT');
  const byLine = new Map<number, Mistake>();
  for (const error of (tabs.length > 0 ? tabs : errors).slice(0, MAX_ERRORS)) {
    const mistake = mistakeOf(error, lines);
    const line = text.lastIndexOf('\n', mistake.range?.[0]);
    if (!byLine.has(line)) byLine.set(line, mistake);
  }
  return [...byLine.values()];
}
