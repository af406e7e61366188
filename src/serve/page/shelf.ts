import { cover } from './cover.js';
import type { PodcastData } from './data.js';
import { box, button, byId, element, fill, paragraph } from './dom.js';
import { icon } from './icons.js';
import { type Place, placeLink } from './place.js';
import { countText } from './wording.js';
import { searchForm, wordsOf } from './words.js';

/** As many as a phone shows in one row with no scrolling. */
const FEW_PODCASTS = 3;

/** The podcasts: a column beside the page on a wide screen, and a row of covers above it on a narrow one. */
export class Shelf {
  private readonly nav = byId('shelf');
  private readonly newest = element(
    'a',
    { className: 'tile newest', href: '#newest' },
    box('cover', icon('newest')),
    paragraph('title', 'Newest episodes'),
  );
  private readonly tiles: [PodcastData, HTMLAnchorElement][];

  constructor(podcasts: PodcastData[]) {
    this.tiles = podcasts.map((podcast) => [podcast, tileOf(podcast)]);
    const spreader = button(
      'spread',
      () => spreader.replaceChildren(this.nav.classList.toggle('spread') ? 'Show fewer' : 'Show all'),
      'Show all',
    );
    this.nav.classList.remove('spread');
    fill(
      this.nav,
      this.newest,
      podcasts.length > 0 && box('heading', element('h2', {}, 'Podcasts'), podcasts.length > FEW_PODCASTS && spreader),
      box('tiles', ...this.tiles.map(([, tile]) => tile)),
    );
  }

  show(place: Place): void {
    const words = place.podcast ? [] : wordsOf(place.search ?? '').map(searchForm);
    this.newest.ariaCurrent = place.podcast || place.search ? null : 'page';
    for (const [{ id, title }, tile] of this.tiles) {
      tile.ariaCurrent = id === place.podcast ? 'page' : null;
      tile.classList.toggle('unmatched', !words.every((word) => searchForm(title).includes(word)));
    }
    const hasMatch = this.tiles.some(([, tile]) => !tile.classList.contains('unmatched'));
    this.nav.classList.toggle('aside', Boolean(place.podcast) || !hasMatch);
  }
}

function tileOf(podcast: PodcastData): HTMLAnchorElement {
  const { id, title, episodes, error, serial } = podcast;
  const facts = error ? paragraph('facts failing', 'Sync failed') : paragraph('facts', countText(episodes, 'episode'));
  const href = placeLink({ podcast: id, order: serial ? 'oldest' : '' });
  return element('a', { className: 'tile', href }, cover(podcast), box('caption', paragraph('title', title), facts));
}
