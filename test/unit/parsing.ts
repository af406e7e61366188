import { readDetails } from '../../src/feed/details.ts';
import { parseFeed } from '../../src/feed/parse.ts';

/** A parse, with its items' details decoded. */
export function parseWithDetails(text, origin, earlier) {
  const parse = parseFeed(Buffer.from(text), origin, earlier);
  return { ...parse, details: parse.detailLines.map(readDetails) };
}
