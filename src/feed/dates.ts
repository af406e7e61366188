import { monthOf } from './months.js';

export interface ReadDate {
  /** ISO 8601, in the offset that the feed gave. */
  date: string;
  /** Whether the day, the time or the zone had to be assumed. */
  assumed: boolean;
}

/** IST is left out, since India, Ireland and Israel all use it. */
const ZONE_HOURS: Record<string, number> = {
  ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, MET: 1, MEZ: 1, CEST: 2, MEST: 2, MESZ: 2 },
  ...{ EET: 2, EEST: 3, SAST: 2, MSK: 3, HKT: 8, SGT: 8, AWST: 8, JST: 9, KST: 9, ACST: 9.5, ACDT: 10.5 },
  ...{ AEST: 10, AEDT: 11, NZST: 12, NZDT: 13, NDT: -2.5, NST: -3.5, BRT: -3, ART: -3, ADT: -3, AST: -4 },
  ...{ EDT: -4, EST: -5, CDT: -5, CST: -6, MDT: -6, MST: -7, PDT: -7, PST: -8, AKDT: -8, AKST: -9, HST: -10 },
};

const USUAL_DATE =
  /^[A-Z][a-z]{2}, (0[1-9]|1\d|2[0-8]) ([A-Z][a-z]{2}) (20\d\d) ((?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d) (?:GMT|([+-](?:0\d|1[0-3]))([0-5]\d))$/;
const MAX_DATE_CHARS = 100;
const TIME_AND_ZONE =
  /(?<!\d)(\d{1,3}):(\d{1,3})(?::(\d{1,3})(?:[.,]\d+)?)?\s*(?:([ap])\.?m\b\.?)?\s*([a-z]{1,5}\b)?\s*(?:([+-])(\d\d?):?(\d\d)?\b)?/i;

const pad = (value: number) => String(value).padStart(2, '0');

function fullYear(year: string): number {
  return year.length > 2 ? Number(year) : Number(year) + (Number(year) < 70 ? 2000 : 1900);
}

function readDay(text: string): [year: number, month: number, day: number | undefined] | undefined {
  const numbers = text.replace(/^\s*(\d{4})(\d\d)(\d\d)\s*$/, '$1-$2-$3').match(/\d+/g) ?? [];
  const [first = '', second = '', third = ''] = numbers;
  const yearFirst = first.length === 4;
  // From the end, because a weekday comes first and may look like a month: "mar" is also Tuesday.
  const words = numbers.length < 3 ? (text.match(/[\p{L}\p{M}]+/gu) ?? []) : [];
  const named = words.reduceRight<number | undefined>((month, word) => month ?? monthOf(word), undefined);
  if (named && yearFirst) return [Number(first), named, second ? Number(second) : undefined];
  if (named) return second.length === 2 || second.length === 4 ? [fullYear(second), named, Number(first)] : undefined;
  if (yearFirst && (third || /^\s*\d{4}-\d\d\s*$/.test(text)))
    return [Number(first), Number(second), third ? Number(third) : undefined];
  if (third.length !== 4 || second.length > 2) return undefined;
  const [a, b] = [Number(first), Number(second)];
  if (a > 12 || a === b || /\d\.\s*\d+\./.test(text)) return [Number(third), b, a];
  // 01/02/2024 is January in one country and February in the next.
  return b > 12 ? [Number(third), a, b] : undefined;
}

/** The form that nearly every feed uses, for a day that every month has. */
function readUsualDate(written: string): ReadDate | undefined {
  const [, day, name = '', year, time, zoneHour, zoneMinute] = USUAL_DATE.exec(written) ?? [];
  const month = day && monthOf(name);
  const zone = Number(zoneHour) || Number(zoneMinute) ? `${zoneHour}:${zoneMinute}` : 'Z';
  return month ? { date: `${year}-${pad(month)}-${day}T${time}${zone}`, assumed: false } : undefined;
}

export function readDate(written: string): ReadDate | undefined {
  return readUsualDate(written) ?? readAnyDate(written);
}

function readAnyDate(written: string): ReadDate | undefined {
  const text = written
    .slice(0, MAX_DATE_CHARS)
    .replace(/\([^)]*\)/g, ' ')
    .replace(/(?<=\d)T(?=\d)/i, ' ');
  const [clock = '', hour = '0', minute = '0', second = '0', half, zoneName, sign, zoneHour, zoneMinute = '0'] =
    TIME_AND_ZONE.exec(text) ?? [];
  // What follows the year may be a time or a zone in some form of the publisher's own.
  const rest = text.replace(clock, clock && ' ');
  const [year, month, day] = readDay(rest) ?? readDay(rest.replace(/(?<=\S\W+\d{4})\W.*/s, '')) ?? [];
  if (!year || !month || year < 1900 || year > 9999) return undefined;

  const numericMinutes = sign ? Number(`${sign}1`) * (Number(zoneHour) * 60 + Number(zoneMinute)) : undefined;
  const offset = numericMinutes ?? (ZONE_HOURS[zoneName?.toUpperCase() ?? ''] ?? Number.NaN) * 60;
  const isKnownZone = Math.abs(offset) <= 14 * 60;
  const zone =
    isKnownZone && offset
      ? `${offset < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(offset) / 60))}:${pad(Math.abs(offset) % 60)}`
      : 'Z';
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  // A mistyped time does not spoil the day, which is what names are made of.
  const isRealTime = hours < 24 && Number(minute) < 60 && Number(second) <= 60;
  const time = isRealTime ? [hours, Number(minute), Math.min(59, Number(second))].map(pad).join(':') : '00:00:00';
  const date = `${year}-${pad(month)}-${pad(day ?? 1)}T${time}${zone}`;
  const isRealDay = new Date(Date.UTC(year, month - 1, day ?? 1)).getUTCMonth() === month - 1;
  return isRealDay && !Number.isNaN(Date.parse(date))
    ? { date, assumed: day === undefined || !isKnownZone || !isRealTime }
    : undefined;
}

/** `1:02:03.5`, `62:03` or `3723`, in seconds. */
export function readClock(written: string | undefined): number | undefined {
  const text = written?.trim() ?? '';
  if (!/^(\d{1,6}:){0,2}\d{1,9}(\.\d+)?$/.test(text)) return undefined;
  return text.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0);
}
