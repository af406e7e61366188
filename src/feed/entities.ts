import { decodeHTMLStrict } from 'entities/decode';
import { Failed } from '../failure/failure.js';
import { LIMITS } from '../limits.js';
import { withoutCommonEscapes } from './escapes.js';

const MAX_NESTING = 16;

/** Some tools write an emoji as the two halves that UTF-16 has for it. */
function joinSurrogates(text: string): string {
  return text.replace(/&#(5[56]\d{3}|xd[89ab]\w\w);&#(5[67]\d{3}|xd[c-f]\w\w);/gi, (_pair, ...halves: string[]) =>
    String.fromCharCode(...halves.slice(0, 2).map((half) => Number(`0${half}`))),
  );
}

/** The entities that a prolog declares as text. External ones are never read. */
export function declaredEntities(prolog: string): Map<string, string> {
  const declarations = prolog.matchAll(/<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')/g);
  return new Map(Array.from(declarations, ([, name = '', double, single]) => [name, double ?? single ?? '']));
}

/** Decodes HTML's entities and the declared ones. A semicolon is required, so the `&copy=1` of a URL stays as it is. */
export function entityDecoder(declared: ReadonlyMap<string, string>): (text: string) => string {
  let budget: number = LIMITS.entityChars;
  const expand = (text: string, depth: number): string =>
    text.replace(/&([\w.-]+);/g, (reference, name: string) => {
      const value = declared.get(name);
      if (value === undefined) return reference;
      budget -= value.length + 1;
      if (budget < 0 || depth > MAX_NESTING) {
        throw new Failed({
          kind: 'too-large',
          what: 'XML entity expansion',
          limit: `${LIMITS.entityChars} characters`,
        });
      }
      return expand(value, depth + 1);
    });
  return (text) => {
    if (!text.includes('&')) return text;
    return decodeHTMLStrict(joinSurrogates(withoutCommonEscapes(declared.size > 0 ? expand(text, 0) : text)));
  };
}
