import { type Document, type Scalar, visit } from 'yaml';
import type { Environment } from '../world/protocol.js';
import type { Mistake } from './excerpts.js';
import { isCommand, settingOf } from './quoting.js';

const NUMBER_KEYS = new Set(['concurrency', 'retries', 'perHost', 'latest', 'seasons']);
const FLAG_KEYS = new Set(['prune', 'adopt', 'paused', 'private', 'tags', 'cover', 'playlist', 'sidecars', 'trash']);
/** Keys that take one of a few words, or an id. */
const CHOICE_KEYS = new Set(['deleted', 'types', 'fileTime', 'sidecars', 'include', 'skip']);
const VARIABLE = /\$(\$?)\{([A-Za-z_]\w*)\}/g;
/** A variable as a shell or cmd.exe writes it. Two characters between percent signs are a URL's escape. */
const FOREIGN_VARIABLE = /\$(?:env:)?([A-Z_]\w+)|%([A-Za-z_]\w{2,})%/;

/** Makes text safe to put in a config, where `${NAME}` would read the environment. */
export function escapeVariables(text: string): string {
  return text.replace(VARIABLE, (reference) => `$${reference}`);
}

export function variablesIn(text: string): string[] {
  return [...text.matchAll(VARIABLE)].filter(([, escaped]) => !escaped).map(([, , name = '']) => name);
}

/** Windows ignores the case of a variable's name. */
export function readVariable({ variables, platform }: Environment, name: string): string | undefined {
  const isSame = (other: string) =>
    platform === 'win32' ? other.toUpperCase() === name.toUpperCase() : other === name;
  return Object.entries(variables).find(([other]) => isSame(other))?.[1];
}

/** The first `$NAME` or `%NAME%` in the text, neither of which a config reads. */
export function foreignVariable(text: string): { written: string; name: string } | undefined {
  const match = FOREIGN_VARIABLE.exec(text);
  return match ? { written: match[0], name: match[1] ?? match[2] ?? '' } : undefined;
}

function foreignVariableProblem(text: string, setting: string, environment: Environment): string | undefined {
  const found = foreignVariable(text);
  if (!found) return undefined;
  const isSet = readVariable(environment, found.name) !== undefined;
  const isPlace = /^(url|podcasts|adopt)$/.test(setting) && (isSet || text.startsWith(found.written));
  const isLogin = /^(username|password|headers)$/.test(setting) && isSet && text.split(' ').includes(found.written);
  return isPlace || isLogin ? `${found.written} is not read as a variable; write \${${found.name}}` : undefined;
}

function unsetMessage(name: string, value: string | undefined): string {
  if (value !== undefined) return `the environment variable ${name} is empty; give it a value, or take it out here`;
  return name.startsWith('SEANCE_')
    ? `${name} is not set while the config is read; a command finds it in its own environment (in sh -c, write $${name})`
    : `the environment variable ${name} is not set; set it, or write $\${${name}} for the text itself`;
}

/** What a key means decides the type: `name: 1619` is text, and `latest: ${N}` is a number. */
function typed(text: string, setting: string): unknown {
  if (NUMBER_KEYS.has(setting) && /^\s*[-+]?\d+(\.\d+)?\s*$/.test(text)) return Number(text);
  if (FLAG_KEYS.has(setting) && /^(true|yes|on|false|no|off)$/i.test(text)) return /^(true|yes|on)$/i.test(text);
  if (CHOICE_KEYS.has(setting)) return text.toLowerCase();
  // A block of text ends in a line break, which no title has.
  return setting === 'match' || setting === 'exclude' ? text.replace(/\n+$/, '') : text;
}

/** Reads variables and settles types, in place. Returns the scalars whose variable cannot be read. */
export function settleScalars(document: Document, environment: Environment): Mistake[] {
  const mistakes: Mistake[] = [];
  visit(document, {
    Scalar(place, scalar: Scalar, ancestors) {
      if (place === 'key' || scalar.value === null) return;
      const { range } = scalar;
      const setting = settingOf(ancestors);
      const written = typeof scalar.value === 'string' ? scalar.value : (scalar.source ?? String(scalar.value));
      const foreign = foreignVariableProblem(written, setting, environment);
      if (foreign) mistakes.push({ range, message: foreign });
      const text = written.replace(VARIABLE, (reference: string, escaped: string, name: string) => {
        if (escaped) return reference.slice(1);
        const value = readVariable(environment, name);
        if (value || (value === '' && isCommand(setting))) return value;
        mistakes.push({ range, message: unsetMessage(name, value) });
        return reference;
      });
      scalar.value = typed(text, setting);
    },
  });
  return mistakes;
}
