import { refuse } from '../failure/failure.js';
import { type Entry, type Intent, Ledger } from './ledger.js';

// JSON Lines: a header, then entries and intents. A later line about a podcast or episode replaces an earlier one.

const LEDGER_VERSION = 1;
export const LEDGER_HEADER = `${JSON.stringify({ formatVersion: LEDGER_VERSION })}\n`;

const ESCAPES_LIBRARY = /^[/\\]|(^|[/\\])\.\.([/\\]|$)/;

export function formatLine(line: Entry | Intent): string {
  return `${JSON.stringify(line)}\n`;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function isPath(value: unknown): boolean {
  return typeof value === 'string' && !ESCAPES_LIBRARY.test(value);
}

function isFileRecord(value: unknown): boolean {
  return isObject(value) && isPath(value.path) && typeof value.size === 'number' && typeof value.checksum === 'string';
}

function isTrashedFile(value: unknown): boolean {
  return isObject(value) && isPath(value.place) && isFileRecord(value.record);
}

// Checked by hand, since a schema library would take most of an idle run on a large library.
function isEntry(value: unknown): value is Entry {
  if (!isObject(value) || typeof value.podcast !== 'string') return false;
  if (value.sidecars !== undefined && !(isObject(value.sidecars) && Object.values(value.sidecars).every(isFileRecord)))
    return false;
  if (value.episode === undefined) return typeof value.feed === 'string' && typeof value.name === 'string';
  if (value.trashed !== undefined && !(isObject(value.trashed) && Object.values(value.trashed).every(isTrashedFile)))
    return false;
  const hasFacts = typeof value.title === 'string' && (value.date === undefined || typeof value.date === 'string');
  return typeof value.episode === 'string' && hasFacts && (value.audio === undefined || isFileRecord(value.audio));
}

function isIntent(value: unknown): value is Intent {
  if (isObject(value) && value.original !== undefined && !(isObject(value.original) && isPath(value.original.path)))
    return false;
  return isObject(value) && isPath(value.from) && (value.to === undefined || isPath(value.to)) && isEntry(value.entry);
}

function parseJson(line: string): unknown {
  try {
    return JSON.parse(line.replace(/^\ufeff/, ''));
  } catch {
    return undefined;
  }
}

/** Takes a ledger's text in parts of any size. */
export class LedgerReader {
  readonly ledger = new Ledger();
  /** Intents that no later line has settled. */
  readonly intents = new Map<string, Intent>();
  lines = 0;
  unreadableLines = 0;
  private rest = '';

  constructor(private readonly path: string) {}

  add(text: string): void {
    const lines = (this.rest + text).split('\n');
    this.rest = lines.pop() ?? '';
    for (const line of lines) if (!this.take(parseJson(line)) && line.trim()) this.unreadableLines++;
  }

  /** Whether the last line was cut off, so that nothing can be appended to it. */
  finish(): boolean {
    const last = parseJson(this.rest);
    if (last !== undefined) this.take(last);
    return this.rest !== '';
  }

  private take(line: unknown): boolean {
    if (this.lines++ === 0) return this.checkHeader(line);
    const entry = isEntry(line) ? line : isIntent(line) ? line.entry : undefined;
    if (!entry) return false;
    if (isIntent(line)) this.intents.set(`${entry.podcast} ${entry.episode}`, line);
    else {
      if (this.intents.size > 0) this.intents.delete(`${entry.podcast} ${entry.episode}`);
      this.ledger.set(entry);
    }
    return true;
  }

  private checkHeader(header: unknown): true {
    const version = isObject(header) ? header.formatVersion : undefined;
    if (version === LEDGER_VERSION) return true;
    if (typeof version === 'number' && version > LEDGER_VERSION) {
      throw refuse(
        `${this.path} is from a newer version of Séance (ledger format ${version})`,
        'Upgrade Séance. Nothing was changed.',
      );
    }
    throw refuse(
      `${this.path} does not start like a ledger`,
      'Restore it from a backup, or move it away: tagged episodes are recognised with no download.',
    );
  }
}
