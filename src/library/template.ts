import { isMediaName } from '../media/formats.js';
import { closest } from '../text/suggest.js';
import type { Facts } from './ledger.js';
import { inFolder, MAX_STEM_BYTES, safeName } from './names.js';

export const DEFAULT_TEMPLATE = '{podcast}/{date} {title}';

const PLACEHOLDER = /\{([^{}:]*)(?::([^{}]*))?\}/g;

type Field = (facts: Facts, podcast: string) => string | number | undefined;

const FIELDS = new Map<string, Field>([
  ['podcast', (_facts, podcast) => safeName(podcast) || 'Untitled podcast'],
  ['title', ({ title }) => title],
  ['date', ({ date }) => date?.slice(0, 10)],
  ['year', ({ date }) => date?.slice(0, 4)],
  ['month', ({ date }) => date?.slice(5, 7)],
  ['day', ({ date }) => date?.slice(8, 10)],
  ['time', ({ date }) => date?.slice(11, 16).replace(':', '')],
  ['season', ({ season }) => season],
  ['episode', ({ number }) => number],
  ['author', ({ author }) => author],
]);

export function templateProblem(template: string): string | undefined {
  for (const [, name = '', width] of template.matchAll(PLACEHOLDER)) {
    if (!FIELDS.has(name)) {
      const names = [...FIELDS.keys()];
      const suggestion = closest(name, names);
      return `unknown field {${name}}; ${suggestion ? `did you mean {${suggestion}}?` : `the fields are ${names.join(', ')}`}`;
    }
    if (width !== undefined && !/^(season|episode):0?[1-9]$/.test(`${name}:${width}`)) {
      return 'only {season} and {episode} take a width, as in {episode:3}';
    }
  }
  if (/[{}]/.test(template.replace(PLACEHOLDER, ''))) return 'a { or } has no partner';
  if (/^[a-z]:|^~|\\/i.test(template) || template.split('/').some((part) => !part.trim() || part.startsWith('.'))) {
    return 'expected a path inside the library, with / between names that do not start with a dot';
  }
  return isMediaName(template) ? 'leave out the extension; it comes from the content' : undefined;
}

/** How the text of a field goes into a name. */
type Spelling = (text: string, field: string) => string;

const asItIs: Spelling = (text) => text;

/** VLC reads a playlist's lines as URIs, in which # and % have a meaning, and mpd as paths, so no escape suits both. */
const forPlaylists: Spelling = (text) => text.replaceAll('#', '＃').replaceAll('%', '％');

/** A folder that several episodes share keeps its spelling, or those that came before would be in another one. */
const forPlaylistsIfOwn: Spelling = (text, field) => (field === 'title' ? forPlaylists(text, field) : text);

/** The width counts the whole part, so that 002.5 sorts beside 002. */
function padded(number: string, width: number): string {
  return number.replace(/^\d+/, (whole) => whole.padStart(width, '0'));
}

function fill(part: string, facts: Facts, podcast: string, spell: Spelling): string {
  return part.replace(PLACEHOLDER, (_placeholder, name: string, width?: string) => {
    const value = FIELDS.get(name)?.(facts, podcast);
    return width ? padded(String(value ?? 0), Number(width)) : spell(String(value ?? ''), name);
  });
}

function folderFrom(parts: string[], facts: Facts, podcast: string, spell = asItIs): string {
  return parts
    .map((part) => safeName(fill(part, facts, podcast, spell)))
    .filter(Boolean)
    .join('/');
}

function stemFrom(
  template: string,
  podcast: string,
  facts: Facts,
  suffix: string,
  spell: { folder: Spelling; name: Spelling },
): string {
  const parts = template.split('/');
  const name = safeName(fill(parts.pop() ?? '', facts, podcast, spell.name), MAX_STEM_BYTES - suffix.length);
  return inFolder(folderFrom(parts, facts, podcast, spell.folder), (name || 'Untitled') + suffix);
}

/** An episode's path with no extension. `suffix` survives any shortening. */
export function renderStem(template: string, podcast: string, facts: Facts, suffix = ''): string {
  return stemFrom(template, podcast, facts, suffix, { folder: forPlaylistsIfOwn, name: forPlaylists });
}

/** The stems by which a file of ours is recognised: today's, and that of version 0.1, which kept # and % and read no 2.5. */
export function knownStems(template: string, podcast: string, facts: Facts, suffix = ''): string[] {
  const number = Number.isInteger(facts.number) ? facts.number : undefined;
  const former = stemFrom(template, podcast, { ...facts, number }, suffix, { folder: asItIs, name: asItIs });
  return [...new Set([renderStem(template, podcast, facts, suffix), former])];
}

/** The deepest folder that holds all of a podcast's episodes, and whether it is that podcast's alone. */
export function podcastFolder(template: string, podcast: string): { folder: string; isOwn: boolean } {
  const parts = template.split('/').slice(0, -1);
  const varying = parts.findIndex((part) => part.replaceAll('{podcast}', '').includes('{'));
  const fixed = varying < 0 ? parts : parts.slice(0, varying);
  return { folder: folderFrom(fixed, { title: '' }, podcast), isOwn: fixed.some((part) => part.includes('{podcast}')) };
}
