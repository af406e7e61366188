import { extensionFor } from '../media/formats.js';
import type { Enclosure } from './feed.js';

/** The first that a preference names, else the first audio, else the first. */
export function chooseEnclosure(enclosures: Enclosure[], prefer: readonly string[]): Enclosure {
  const first = enclosures[0] ?? { url: '' };
  if (enclosures.length === 1) return first;
  for (const written of prefer) {
    const wish = written
      .trim()
      .toLowerCase()
      .replace(/^\.|\/\*$/, '');
    const wanted = enclosures.find(
      (enclosure) =>
        enclosure.type === wish ||
        enclosure.type?.startsWith(`${wish}/`) ||
        extensionFor(enclosure) === (wish.includes('/') ? extensionFor({ url: '', type: wish }) : wish),
    );
    if (wanted) return wanted;
  }
  return enclosures.find(({ type }) => !type || type.startsWith('audio/')) ?? first;
}
