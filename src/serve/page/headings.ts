import { formatBytes, sum } from '../../text/quantity.js';
import { cover } from './cover.js';
import type { LibraryData, PodcastData } from './data.js';
import { box, element, paragraph } from './dom.js';
import { icon } from './icons.js';
import { type Place, placeLink } from './place.js';
import { subscribeButton } from './subscribe.js';
import { countText, factsText } from './wording.js';

// What stands above each list of episodes.

export function libraryHeading({ base, opml, newestFeed, podcasts }: LibraryData): HTMLElement {
  const facts = factsText(
    countText(
      sum(podcasts, ({ episodes }) => episodes),
      'episode',
    ),
    formatBytes(sum(podcasts, ({ bytes }) => bytes)),
  );
  return box(
    'heading',
    box('', element('h1', {}, 'Newest episodes'), paragraph('facts', facts)),
    subscribeButton({ title: 'Newest episodes', address: base + newestFeed, opml }),
  );
}

function health({ error, left, paused }: PodcastData): HTMLElement {
  if (left) return paragraph('facts', 'No longer synced');
  if (paused) return paragraph('facts', 'Syncing is paused');
  if (!error) return paragraph('health', 'The last sync went well');
  return box(
    'trouble',
    element('strong', {}, 'The last sync failed'),
    paragraph('', error),
    paragraph('facts', 'The episodes that are here still play.'),
  );
}

export function podcastHeading({ base }: LibraryData, podcast: PodcastData, place: Place): HTMLElement {
  const { title, author, description, episodes, bytes, feed } = podcast;
  const isOldestFirst = place.order === 'oldest';
  const reversed = placeLink({ ...place, order: isOldestFirst ? '' : 'oldest' });
  const about = description ? paragraph('description', description) : undefined;
  about?.addEventListener('click', () => about.classList.toggle('whole'));
  return box(
    'podcast',
    element('a', { className: 'up', href: '#newest' }, icon('left'), 'All podcasts'),
    cover(podcast),
    box(
      'names',
      element('h1', { dir: 'auto' }, title),
      author && paragraph('author', author),
      paragraph('facts', factsText(countText(episodes, 'episode'), formatBytes(bytes))),
    ),
    about,
    box(
      'actions',
      subscribeButton({ title, address: base + feed }),
      element(
        'a',
        { className: 'pill', href: reversed },
        icon('sort'),
        isOldestFirst ? 'Oldest first' : 'Newest first',
      ),
      health(podcast),
    ),
  );
}

export function searchHeading({ search = '' }: Place, total: number, podcast: PodcastData | undefined): HTMLElement {
  const found = `${total === 0 ? 'No episodes' : countText(total, 'episode')}${podcast ? ` of ${podcast.title}` : ''}`;
  const facts = paragraph('facts', found);
  facts.role = 'status';
  return box(
    'heading',
    box('', element('h1', { dir: 'auto' }, `“${search}”`), facts),
    podcast && element('a', { className: 'pill', href: placeLink({ search }) }, 'Search everything'),
  );
}
