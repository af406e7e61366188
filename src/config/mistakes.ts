import { type Document, isAlias, isMap, isNode, isScalar, isSeq, type Node } from 'yaml';
import type * as z from 'zod/mini';
import { type Failed, refuse } from '../failure/failure.js';
import { count } from '../text/quantity.js';
import { closest } from '../text/suggest.js';
import { KEYS } from './schema.js';
import { maskSecrets } from './secrets.js';

const MAX_SHOWN = 50;
const MAX_LINE_CHARS = 160;

export interface Mistake {
  range: readonly number[] | null | undefined;
  message: string;
}

/** The node at `path`, or the nearest one above it. */
export function nodeAt(document: Document, path: readonly PropertyKey[]): Node | undefined {
  let node = isNode(document.contents) ? document.contents : undefined;
  for (const step of path) {
    const holder = isAlias(node) ? node.resolve(document) : node;
    const next: unknown = isMap(holder) || isSeq(holder) ? holder.get(step, true) : undefined;
    if (!isNode(next)) break;
    node = next;
  }
  return node;
}

function unknownKey(document: Document, path: PropertyKey[], name: string): Mistake {
  const holder = nodeAt(document, path);
  const key = isMap(holder) ? holder.items.find((pair) => String(pair.key) === name)?.key : undefined;
  const section = String(path.findLast((step) => typeof step === 'string') ?? '');
  const known = KEYS[section] ?? [];
  const home = ['defaults', 'network', 'podcasts', ''].find((other) => KEYS[other]?.includes(name));
  const suggestion = closest(name, known);
  let hint = `the keys here are ${known.join(', ')}`;
  if (suggestion) hint = `did you mean "${suggestion}"?`;
  if (home !== undefined) hint = home ? `it belongs under "${home}"` : 'it belongs at the top level';
  return { range: (isScalar(key) ? key : holder)?.range, message: `unknown key "${maskSecrets(name)}"; ${hint}` };
}

export function mistakesOf(
  document: Document,
  issues: readonly z.core.$ZodIssue[],
  base: PropertyKey[] = [],
): Mistake[] {
  return issues.flatMap((issue) => {
    const path = [...base, ...issue.path];
    if (issue.code === 'unrecognized_keys') return issue.keys.map((name) => unknownKey(document, path, name));
    if (issue.code === 'invalid_union') {
      // The branch that got past the value's outer type is the one that was meant.
      const meant = issue.errors.find((branch) =>
        branch.some((inner) => inner.path.length > 0 || !/^invalid_(type|value)$/.test(inner.code)),
      );
      if (meant) return mistakesOf(document, meant, path);
    }
    const name = path.findLast((step) => typeof step === 'string');
    const node = nodeAt(document, path);
    const isMissing = typeof path.at(-1) === 'string' && node === nodeAt(document, path.slice(0, -1));
    const message = isMissing ? `"${name}" is missing; ${issue.message}` : `${name ?? 'the config'}: ${issue.message}`;
    return [{ range: node?.range, message }];
  });
}

function excerpt(text: string, fileName: string, { range, message }: Mistake): string {
  const start = Math.min(range?.[0] ?? 0, text.length);
  const before = text.slice(0, start).split('\n');
  const column = before.at(-1)?.length ?? 0;
  const whole =
    maskSecrets(text)
      .slice(start - column)
      .split(/\r?\n/, 1)[0] ?? '';
  const from = Math.max(0, column - MAX_LINE_CHARS / 2);
  const line = whole.slice(from, from + MAX_LINE_CHARS).replaceAll('\t', ' ');
  const width = Math.max(1, Math.min((range?.[1] ?? 0) - start, line.length - column + from));
  const gutter = ' '.repeat(String(before.length).length);
  return `${fileName}:${before.length}:${column + 1}\n  ${before.length} | ${line}\n  ${gutter} | ${' '.repeat(column - from)}${'^'.repeat(width)} ${message}`;
}

/** Every mistake at once, each under its source line. */
export function refuseConfig(text: string, fileName: string, mistakes: Mistake[]): Failed {
  const sorted = mistakes.toSorted((a, b) => (a.range?.[0] ?? 0) - (b.range?.[0] ?? 0));
  const excerpts = sorted.slice(0, MAX_SHOWN).map((mistake) => excerpt(text, fileName, mistake));
  return refuse(
    `${fileName} has ${count(mistakes.length, 'error')}\n\n${excerpts.join('\n\n')}\n`,
    'Fix the config and run again. `seance schema config` lists every key.',
  );
}
