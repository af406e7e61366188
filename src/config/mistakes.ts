import { type Document, isAlias, isMap, isNode, isScalar, isSeq, type Node } from 'yaml';
import type * as z from 'zod/mini';
import { closest } from '../text/suggest.js';
import type { Mistake } from './excerpts.js';
import { takesAnyText } from './quoting.js';
import { KEYS } from './schema.js';
import { maskSecrets } from './secrets.js';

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
  if (home === 'podcasts') hint = 'it belongs to one podcast, lined up under its "url:"';
  if (section === 'podcasts' && /^(https?:|\.*\/)/i.test(name))
    hint = 'write "- url: …", with no colon after the address';
  // In a login, what looks like a key may be the rest of a password with a comma in it.
  const what =
    section === 'auth' && !suggestion
      ? 'unknown key (if it is part of a value, put it in quotes)'
      : `unknown key "${maskSecrets(name)}"`;
  return { range: (isScalar(key) ? key : holder)?.range, message: `${what}; ${hint}` };
}

/** As with `name: [Live]`, `path: {title}` or `match: [Part 1: Dawn]`. */
function isTextTakenForSyntax(node: Node | undefined, setting: PropertyKey | undefined): boolean {
  return (isMap(node) || isSeq(node)) && setting !== 'headers' && takesAnyText(String(setting));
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
    const advice = !isMissing && isTextTakenForSyntax(node, name) ? '; if this is text, put it in quotes' : '';
    const isStray = isMissing && name === 'url' && path.at(-2) !== 0 && isMap(node) && !node.has('name');
    const hint = isStray ? '. A setting of the podcast above takes no "- ", and is lined up under its "url:"' : '';
    if (issue.code === 'invalid_key') return [{ range: node?.range, message: `${name}: ${issue.issues[0]?.message}` }];
    return [{ range: node?.range, message: message + advice + hint }];
  });
}
