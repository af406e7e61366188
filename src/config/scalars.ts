import { type Document, isPair, type Scalar, visit } from 'yaml';
import type { Environment } from '../world/protocol.js';
import type { Mistake } from './mistakes.js';

const NUMBER_KEYS = new Set(['concurrency', 'retries', 'perHost', 'latest', 'seasons']);
const FLAG_KEYS = new Set(['prune', 'adopt', 'paused', 'private', 'tags', 'cover', 'playlist', 'sidecars']);
const VARIABLE = /\$(\$?)\{([A-Za-z_]\w*)\}/g;

/** Makes text safe to put in a config, where `${NAME}` would read the environment. */
export function escapeVariables(text: string): string {
  return text.replace(VARIABLE, (reference) => `$${reference}`);
}

export function variablesIn(text: string): string[] {
  return [...text.matchAll(VARIABLE)].filter(([, escaped]) => !escaped).map(([, , name = '']) => name);
}

function unsetMessage(name: string): string {
  return name.startsWith('SEANCE_')
    ? `${name} is not set while the config is read; a command finds it in its own environment (in sh -c, write $${name})`
    : `the environment variable ${name} is not set; set it, or write $\${${name}} for the text itself`;
}

/** What a key means decides the type: `name: 1619` is text, and `latest: ${N}` is a number. */
function typed(text: string, keys: string[]): unknown {
  const key = keys.includes('headers') ? '' : (keys.at(-1) ?? '');
  if (NUMBER_KEYS.has(key) && /^\s*[-+]?\d+(\.\d+)?\s*$/.test(text)) return Number(text);
  if (FLAG_KEYS.has(key) && /^(true|yes|on|false|no|off)$/i.test(text)) return /^(true|yes|on)$/i.test(text);
  return text;
}

/** Reads variables and settles types, in place. Returns the scalars that name a variable that is not set. */
export function settleScalars(document: Document, variables: Environment['variables']): Mistake[] {
  const mistakes: Mistake[] = [];
  visit(document, {
    Scalar(place, scalar: Scalar, ancestors) {
      if (place === 'key' || scalar.value === null) return;
      const written = typeof scalar.value === 'string' ? scalar.value : (scalar.source ?? String(scalar.value));
      const text = written.replace(VARIABLE, (reference: string, escaped: string, name: string) => {
        if (escaped) return reference.slice(1);
        const value = variables[name];
        if (value === undefined) mistakes.push({ range: scalar.range, message: unsetMessage(name) });
        return value ?? reference;
      });
      const keys = ancestors.filter(isPair).map((pair) => String(pair.key));
      scalar.value = typed(text, keys);
    },
  });
  return mistakes;
}
