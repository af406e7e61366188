import { hiderOf, hiderOfUrls } from '../../config/hiding.js';
import { isLibraryPath } from '../../library/names.js';
import { aliasOf } from '../../library/origin.js';
import { isMediaName } from '../../media/formats.js';
import type { HeldFile } from '../episode.js';
import type { Reading } from '../input.js';
import type { ForeignFile } from './foreign.js';

// How another tool's files appear in a plan. Their names and titles may hold the tokens of a private feed.

/** `urls` are those that the text may be made from, beside the feed's. */
export function hidden(text: string, urls: readonly (string | undefined)[], { podcast, feed }: Reading): string {
  return hiderOfUrls(podcast, [...urls])(hiderOf(podcast, feed)(text));
}

export function nameToShow({ path, outside, loggedUrls = [] }: ForeignFile, reading: Reading): string {
  return hidden(outside ?? path, loggedUrls, reading);
}

/**
 * Whether a file in the library is named after a secret of the config or a URL's query, which a rename would show.
 * The file name in a URL does not count: it is often opaque, and no use without the rest.
 */
export function isNamedAfterSecret({ path, outside, loggedUrls = [] }: ForeignFile, { podcast }: Reading): boolean {
  const queries = loggedUrls.map((url) => url.replace(/^[^?]*/, (place) => `${new URL(place).origin}/`));
  return outside === undefined && hiderOfUrls(podcast, queries)(path) !== path;
}

export function heldFileOf(file: ForeignFile, reading: Reading): HeldFile {
  const { path, size, outside } = file;
  const canBeShown = outside && isMediaName(outside) && isLibraryPath(outside) && nameToShow(file, reading) === outside;
  const from = outside && (canBeShown ? outside : aliasOf(outside));
  return { path, size, outside: from, condition: 'whole', layout: undefined, claim: 'adoptable' };
}
