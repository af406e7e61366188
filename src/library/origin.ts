import { extensionOf, isMediaName } from '../media/formats.js';
import { idOf } from '../text/hash.js';
import { folderOf, inFolder, nameOf } from './names.js';

/** Stands in the ledger for the file that an episode was adopted from. `from` is its path in the library, or else in the other tool's audio folder. */
export function originOf(from: string, size: number): string {
  return idOf('origin', from, String(size));
}

/**
 * Stands in a plan for a file outside the library whose own name cannot be there:
 * podget names a file after its whole URL, with any token in the query.
 */
export function aliasOf(from: string): string {
  const name = nameOf(from);
  return inFolder(folderOf(from), `${idOf('alias', name)}.${isMediaName(name) ? extensionOf(name) : 'mp3'}`);
}
