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

function fill(part: string, facts: Facts, podcast: string): string {
  return part.replace(PLACEHOLDER, (_placeholder, name: string, width?: string) => {
    const value = FIELDS.get(name)?.(facts, podcast);
    return width ? String(value ?? 0).padStart(Number(width), '0') : String(value ?? '');
  });
}

function folderFrom(parts: string[], facts: Facts, podcast: string): string {
  return parts
    .map((part) => safeName(fill(part, facts, podcast)))
    .filter(Boolean)
    .join('/');
}

/** An episode's path with no extension. `suffix` survives any shortening. */
export function renderStem(template: string, podcast: string, facts: Facts, suffix = ''): string {
  const parts = template.split('/');
  const name = safeName(fill(parts.pop() ?? '', facts, podcast), MAX_STEM_BYTES - suffix.length) || 'Untitled';
  return inFolder(folderFrom(parts, facts, podcast), name + suffix);
}

/** The deepest folder that holds all of a podcast's episodes, and whether it is that podcast's alone. */
export function podcastFolder(template: string, podcast: string): { folder: string; isOwn: boolean } {
  const parts = template.split('/').slice(0, -1);
  const varying = parts.findIndex((part) => part.replaceAll('{podcast}', '').includes('{'));
  const fixed = varying < 0 ? parts : parts.slice(0, varying);
  return { folder: folderFrom(fixed, { title: '' }, podcast), isOwn: fixed.some((part) => part.includes('{podcast}')) };
}
