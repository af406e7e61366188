import type { Moment } from './config.js';

const DAY_MS = 86_400_000;
const UNIT_MS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: DAY_MS,
  w: 7 * DAY_MS,
  y: 365 * DAY_MS,
};

/** `90s`, `1h30m`, `30d`. A bare number is seconds. */
export function parseDuration(written: string): number | undefined {
  const text = written.toLowerCase().replace(/\s+/g, '');
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  if (!/^(\d+(\.\d+)?(ms|min|[smhdwy]))+$/.test(text)) return undefined;
  let ms = 0;
  for (const [, amount, unit = ''] of text.matchAll(/([\d.]+)([a-z]+)/g)) ms += Number(amount) * (UNIT_MS[unit] ?? 0);
  return ms;
}

/** `500kB`, `2MB/s`, `1.5MiB`. A bare number is bytes. */
export function parseRate(written: string): number | undefined {
  const [, amount, prefix, binary] = /^(\d+(?:\.\d+)?)\s*(?:([kKmMgG])(i)?)?B?(?:\/s)?$/.exec(written.trim()) ?? [];
  const bytes = Math.round(
    Number(amount) * (binary ? 1024 : 1000) ** (prefix ? 'kmg'.indexOf(prefix.toLowerCase()) + 1 : 0),
  );
  return bytes > 0 ? bytes : undefined;
}

export function parseMoment(written: string): Moment | undefined {
  const text = written.trim();
  if (/^\d{4}-\d\d-\d\d$/.test(text)) {
    const time = Date.parse(text);
    return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text) ? { day: text } : undefined;
  }
  // `6m` would be minutes, though most who write it mean months; with `prune`, that slip would cost files.
  const ageMs = /^\d+(\.\d+)?\s*[hdwy]$/i.test(text) ? parseDuration(text) : undefined;
  return ageMs === undefined ? undefined : { ageMs };
}

export function parsePattern(written: string): RegExp | undefined {
  try {
    return new RegExp(written.normalize('NFC'), 'i');
  } catch {
    return undefined;
  }
}
