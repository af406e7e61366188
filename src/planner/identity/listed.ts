import type { Podcast } from '../../config/config.js';
import { hiderOf } from '../../config/hiding.js';
import type { Feed } from '../../feed/feed.js';
import { factsOf } from '../../library/ledger.js';
import { keyItems } from './keys.js';
import type { Listed } from './witnesses.js';

/** A smaller size in a feed is a placeholder. */
const MIN_LENGTH_BYTES = 1000;

/** A feed's distinct items, in its order. */
export function listedIn(feed: Feed | undefined, podcast: Podcast): Listed[] {
  if (!feed) return [];
  const hide = hiderOf(podcast, feed);
  return Array.from(keyItems(feed.items), ([key, item]) => {
    const facts = factsOf(item);
    const author = item.author ?? feed.author;
    const length = item.enclosures[0]?.bytes ?? 0;
    facts.title = hide(item.title);
    facts.author = author && hide(author);
    facts.length = length >= MIN_LENGTH_BYTES ? length : undefined;
    return { key, item, facts };
  });
}
