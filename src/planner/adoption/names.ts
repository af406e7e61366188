import { stemOf } from '../../library/names.js';
import { isMediaName } from '../../media/formats.js';
import { decodeEscapes, fileNameOf } from '../../text/url.js';

// What the names that other tools give their files say.

const DAY_MS = 86_400_000;
/** A name this long may have been cut by the tool that wrote it. */
const CUT_STEM_BYTES = 96;
const NOT_AUDIO = /\.(pdf|epub|zip|jpe?g|png|gif|webp|txt|html?|json|xml|srt|vtt|m3u8?|torrent)$/i;
/** Hosts give these names to every episode. */
const GENERIC_NAME =
  /^(default|audio|media|stream|episode|download|play|listen|podcast|file|track|index|original|enclosure|redirect)(tc|file|high|low|128|128k|mp3)?$/;

/** Each tool replaces punctuation in its own way, so only letters and digits are compared. */
export function squash(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** With no date to confirm it, "ep-1-2" must not pass for "ep-12". */
export function nameKey(stem: string): string {
  return squash(stem.replace(/(?<=\d)[^\p{L}\p{N}]+(?=\d)/gu, 'x'));
}

/** wget leaves a query after the extension, and numbers a name that is taken there too. */
function splitAtExtension(name: string): [name: string, rest: string] {
  if (isMediaName(name)) return [name, ''];
  const [, head = name, rest = ''] = /^(.+?\.\w{3,4})(\.\d+|[?_].*=.*)$/.exec(name) ?? [];
  return [head, rest];
}

/** Whether a name leaves it open that the file is finished audio. */
export function mayBeAudio(name: string): boolean {
  return !NOT_AUDIO.test(splitAtExtension(name)[0]) && !/\.(part|partial|tmp)$/i.test(name);
}

export function isAudioName(name: string): boolean {
  return isMediaName(splitAtExtension(name)[0]) && mayBeAudio(name);
}

/** podget takes a URL from the feed with its `&amp;` still escaped. */
export function keyWithQuery(stem: string): string {
  return nameKey(decodeEscapes(stem).replace(/[&_]#?(amp|0?38)[;_]/g, '&'));
}

/** The keys of the names that a tool may make of a URL: its file name, and that with the query. */
export function keysOfUrl(url: string): string[] {
  const stem = stemOf(fileNameOf(url));
  const query = /\?.*/.exec(url)?.[0];
  return [nameKey(stem), query ? keyWithQuery(stem + query) : ''].filter(Boolean);
}

/** A file's name as a key of `keysOfUrl`, and whether the tool had to number it because it was taken. */
export function keyOfFile(name: string): { key: string; isNumbered: boolean } {
  const [head, rest] = splitAtExtension(name);
  const query = rest.startsWith('.') ? '' : rest;
  const stem = stemOf(head).replace(/^\d{8}_\d\dh\d\dm_/, '');
  const plain = stem.replace(/ \(\d{1,3}\)$/, '');
  return { key: keyWithQuery(plain + query), isNumbered: plain !== stem || query !== rest };
}

export function isGenericName(key: string): boolean {
  return GENERIC_NAME.test(key);
}

/** Days since 1970 of the calendar day that an ISO date starts with. */
export function dayOf(date: string | undefined): number | undefined {
  const ms = /^\d{4}-\d\d-\d\d/.test(date ?? '') ? Date.parse(date?.slice(0, 10) ?? '') : Number.NaN;
  return Number.isNaN(ms) ? undefined : ms / DAY_MS;
}

/** A tool may date a file in another time zone than the feed's. */
export function daysAround(day: number): number[] {
  return [day, day - 1, day + 1];
}

export interface DatedName {
  /** YYYY-MM-DD */
  date: string;
  day: number;
  title: string;
  /** It is written as podcast-dl writes it, which goes by the machine's time zone. */
  isLocal: boolean;
  mayBeCut: boolean;
}

/** Reads `20240101-Title` and `2024-01-01 - Title`. */
export function readDatedName(stem: string): DatedName | undefined {
  const [, year, month, dayOfMonth, title = ''] = /^((?:19|20)\d\d)-?(\d\d)-?(\d\d)[\s_.-]+(.+)$/s.exec(stem) ?? [];
  const date = `${year}-${month}-${dayOfMonth}`;
  const day = dayOf(date);
  if (day === undefined || !squash(title) || /^\d\dh\d\dm_/.test(title)) return undefined;
  return { date, day, title, isLocal: /^\d{8}/.test(stem), mayBeCut: Buffer.byteLength(stem) >= CUT_STEM_BYTES };
}
