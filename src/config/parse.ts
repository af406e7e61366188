import { type Document, parseDocument } from 'yaml';
import { refuse } from '../failure/failure.js';
import { LIMITS } from '../limits.js';
import type { Environment } from '../world/protocol.js';
import type { Config } from './config.js';
import { type Mistake, refuseConfig } from './excerpts.js';
import { mistakesOf, nodeAt } from './mistakes.js';
import { misreadValues } from './quoting.js';
import { resolveConfig } from './resolve.js';
import { settleScalars } from './scalars.js';
import { configSchema } from './schema.js';
import { syntaxMistakes } from './syntax.js';

export interface ConfigFile {
  path: string;
  /** What to call it in messages. */
  name: string;
  text: string;
}

export function parseYaml({ text, name }: ConfigFile): Document.Parsed {
  const document = parseDocument(text, { merge: true, prettyErrors: false, logLevel: 'error' });
  if (document.errors.length > 0) throw refuseConfig(text, name, syntaxMistakes(document.errors, text));
  return document;
}

function dataOf(document: Document, file: ConfigFile): unknown {
  try {
    return document.toJS({ maxAliasCount: LIMITS.yamlAliases });
  } catch (error) {
    const isBomb = String(error).includes('Excessive');
    throw refuse(
      isBomb
        ? `${file.name} is over the limit of ${LIMITS.yamlAliases} YAML alias expansions`
        : `${file.name} has a YAML alias or merge that leads nowhere`,
      'Put shared settings under `defaults`, and quote any value that starts with *.',
    );
  }
}

function repeatedEntries(document: Document, entries: unknown): Mistake[] {
  const seen = new Set<string>();
  return (Array.isArray(entries) ? entries : []).flatMap((entry: unknown, index) => {
    const key = JSON.stringify(typeof entry === 'string' ? { url: entry } : entry);
    const isRepeat = seen.has(key);
    seen.add(key);
    return isRepeat
      ? [{ range: nodeAt(document, ['podcasts', index])?.range, message: 'this podcast is listed twice' }]
      : [];
  });
}

/** `allowUnset` is for commands that use no secret, and so need no variable. */
export function parseConfig(file: ConfigFile, environment: Environment, { allowUnset = false } = {}): Config {
  const document = parseYaml(file);
  const misread = misreadValues(document, file.text);
  if (misread.length > 0) throw refuseConfig(file.text, file.name, misread);
  const asWritten = dataOf(document, file);
  const unset = settleScalars(document, environment);
  const data = dataOf(document, file);
  const checked = configSchema.safeParse(data, { error: () => 'this value is not allowed here' });
  const mistakes = [
    ...unset.filter((mistake) => !allowUnset || mistake.range === nodeAt(document, ['library'])?.range),
    ...mistakesOf(document, checked.error?.issues ?? []).filter(
      ({ range }) => !unset.some((other) => other.range === range),
    ),
    ...repeatedEntries(document, checked.data?.podcasts),
  ];
  if (!checked.success || mistakes.length > 0) {
    throw refuseConfig(file.text, file.name, mistakes.length > 0 ? mistakes : unset);
  }
  return resolveConfig(checked.data, asWritten, file.path, environment);
}
