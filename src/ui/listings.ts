import type { Listing } from '../directory/directory.js';
import { count } from '../text/quantity.js';
import type { Paint } from './paint.js';
import type { Wrap } from './wrap.js';

/** Quoted where a shell would read it otherwise. */
function forShell(url: string): string {
  return /^[\w:/.,=@+-]+$/.test(url) ? url : `'${url.replaceAll("'", '%27')}'`;
}

function listingLines({ title, author, url, episodes, date }: Listing, paint: Paint, wrap: Wrap): string[] {
  const facts = [author, episodes === null ? '' : count(episodes, 'episode'), date && `newest ${date}`].filter(Boolean);
  return [
    ...wrap(paint('bold', title), '', '  '),
    ...(facts.length > 0 ? wrap(paint('dim', facts.join(', ')), '  ', '  ') : []),
    // The command stays one line, to be copied.
    ...(url ? [`  seance add ${forShell(url)}`] : wrap('It lists no feed, and may be for one app only.', '  ', '  ')),
  ];
}

export function renderListings(words: string, listings: Listing[], paint: Paint, wrap: Wrap): string {
  if (listings.length === 0)
    return `No podcast was found for "${words}".\nTry fewer words, or give \`seance add\` the podcast's web page.\n`;
  return listings.map((listing) => `${listingLines(listing, paint, wrap).join('\n')}\n`).join('\n');
}
