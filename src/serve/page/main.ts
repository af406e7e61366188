import { ask } from './ask.js';
import type { LibraryData } from './data.js';
import { byId, fill } from './dom.js';
import { EpisodeListView } from './episode-list.js';
import { libraryHeading, podcastHeading, searchHeading } from './headings.js';
import { failureNotice, notice } from './notice.js';
import { currentPlace, type Place, placeLink } from './place.js';
import { player } from './player.js';
import { playerBar } from './player-bar.js';
import { Shelf } from './shelf.js';

const TYPING_PAUSE_MS = 150;

const view = byId('view');
const searchField = byId<HTMLInputElement>('search');
let showing = new AbortController();
let shelved: { shelf: Shelf; podcastsJson: string } | undefined;

/** Made anew only when the podcasts have changed, so that it keeps its scroll position. */
function shelfFor({ podcasts }: LibraryData): Shelf {
  const podcastsJson = JSON.stringify(podcasts);
  if (shelved?.podcastsJson !== podcastsJson) shelved = { shelf: new Shelf(podcasts), podcastsJson };
  return shelved.shelf;
}

async function showPlace(place: Place, signal: AbortSignal): Promise<void> {
  const library = await ask<LibraryData>('library.json', signal);
  const podcast = library.podcasts.find(({ id }) => id === place.podcast);
  const list = new EpisodeListView(place, library.podcasts, signal);
  await list.grow();
  shelfFor(library).show(place);
  document.title = podcast ? `${podcast.title} · Séance` : 'Séance';
  searchField.placeholder = podcast ? `Search ${podcast.title}` : 'Search episodes';

  if (library.podcasts.length === 0)
    fill(view, notice('Nobody is here yet', 'Add a podcast with “seance add”, run “seance sync”, and reload.'));
  else if (place.podcast && !podcast)
    fill(view, notice('This podcast is not in the library', 'It has no episodes on disk.'));
  else if (place.search) fill(view, searchHeading(place, list.total, podcast), list.element);
  else fill(view, podcast ? podcastHeading(library, podcast, place) : libraryHeading(library), list.element);
  scrollTo(0, 0);
}

function show(): void {
  showing.abort();
  showing = new AbortController();
  const { signal } = showing;
  showPlace(currentPlace(), signal).catch((error: unknown) => signal.aborted || fill(view, failureNotice(error, show)));
}

function followAddress(): void {
  searchField.value = currentPlace().search ?? '';
  show();
}

/** A search is one step of the history, however many keys it took. */
function search(): void {
  const place = currentPlace();
  const words = searchField.value.trim();
  if (words === (place.search ?? '')) return;
  history[place.search ? 'replaceState' : 'pushState'](null, '', placeLink({ ...place, search: words }));
  show();
}

function onKey(event: KeyboardEvent): void {
  const target = event.target as Element;
  if (event.ctrlKey || event.metaKey || event.altKey || target.closest('input, dialog')) return;
  if (event.key === '/') searchField.focus();
  else if (event.key === ' ' && player.track && !target.closest('button, video')) player.toggle();
  else return;
  event.preventDefault();
}

let typing: number | undefined;
searchField.addEventListener('input', () => {
  clearTimeout(typing);
  typing = setTimeout(search, TYPING_PAUSE_MS);
});
// Enter puts a phone's keyboard away.
searchField.addEventListener(
  'keydown',
  ({ key, isComposing }) => key === 'Enter' && !isComposing && searchField.blur(),
);
addEventListener('hashchange', followAddress);
addEventListener('keydown', onKey);

document.body.append(playerBar());
player.restore();
followAddress();
