import type { Item } from '../../feed/feed.js';
import { idOf } from '../../text/hash.js';

// A query may name the episode, sign the request, or both. It is kept as hashes, since it may hold a token.

const MAX_PARAMETERS = 12;

/** The parameters of an item's URL, each as `name:value`. */
export function queryOf({ enclosures }: Item): string | undefined {
  const url = enclosures[0]?.url ?? '';
  const start = url.indexOf('?');
  if (start < 0) return undefined;
  const hashed = url
    .slice(start + 1)
    .split('&', MAX_PARAMETERS)
    .map((parameter) => `${idOf(parameter.split('=', 1)[0] ?? '').slice(0, 4)}:${idOf(parameter).slice(0, 8)}`);
  return hashed.sort().join(' ');
}

const parametersOf = (query: string | undefined) => query?.split(' ') ?? [];
const nameOf = (parameter: string) => parameter.slice(0, parameter.indexOf(':'));

/** The names of the parameters in which two queries differ. */
export function differingNames(one: string | undefined, other: string | undefined): string[] {
  const [ours, theirs] = [parametersOf(one), parametersOf(other)];
  return [...ours, ...theirs].filter((each) => !ours.includes(each) || !theirs.includes(each)).map(nameOf);
}

export function withoutNames(query: string | undefined, names: ReadonlySet<string>): string {
  return parametersOf(query)
    .filter((parameter) => !names.has(nameOf(parameter)))
    .join(' ');
}
