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

/** The file name in a URL is left out: it is often opaque, and no use without the rest. */
function queriesOf({ loggedUrls = [] }: ForeignFile): string[] {
  return loggedUrls.map((url) => url.replace(/^[^?]*/, (place) => `${new URL(place).origin}/`));
}

/** Whether a file in the library is named after a secret of the config or a URL's query, which a rename would show. */
export function isNamedAfterSecret(file: ForeignFile, { podcast }: Reading): boolean {
  return file.outside === undefined && hiderOfUrls(podcast, queriesOf(file))(file.path) !== file.path;
}

/** A file in no podcast's folder may be from a private feed, also one that the config does not have. */
export function strayNameToShow(file: ForeignFile, { podcast }: Reading): string {
  return hiderOfUrls({ ...podcast, private: true }, queriesOf(file))(file.outside ?? file.path);
}

export function heldFileOf(file: ForeignFile, reading: Reading): HeldFile {
  const { path, size, outside } = file;
  const canBeShown = outside && isMediaName(outside) && isLibraryPath(outside) && nameToShow(file, reading) === outside;
  const from = outside && (canBeShown ? outside : aliasOf(outside));
  return { path, size, outside: from, condition: 'whole', layout: undefined, claim: 'adoptable' };
}
