import { formatBytes } from '../../text/quantity.js';
import type { EpisodeData } from './data.js';
import { box, button, element, outwardLink } from './dom.js';
import { player, type Track } from './player.js';
import { clockText } from './wording.js';

const BARE_ADDRESS = /(https?:\/\/[^\s<>"…]*[^\s<>"….,;:!?)])/;

/** Notes in plain text give their links as bare addresses. */
function linkBareAddresses(parent: Element): void {
  for (const child of [...parent.childNodes]) {
    if (child instanceof Element && child.tagName !== 'A') linkBareAddresses(child);
    if (!(child instanceof Text)) continue;
    // Splitting puts what the pattern matched at the odd places.
    const parts = child.data.split(BARE_ADDRESS);
    child.replaceWith(...parts.map((part, index) => (index % 2 ? outwardLink(part, part) : part)));
  }
}

function notesBox(safeHtml: string): HTMLElement {
  const notes = element('div', { className: 'notes', dir: 'auto' });
  notes.innerHTML = safeHtml || '<p>No notes were kept for this episode.</p>';
  for (const link of notes.querySelectorAll('a')) Object.assign(link, { target: '_blank', rel: 'noreferrer' });
  linkBareAddresses(notes);
  return notes;
}

function chapterList(track: Track, chapters: EpisodeData['chapters']): HTMLElement {
  const items = chapters.map(({ seconds, title }) => {
    const label = [element('time', {}, clockText(seconds)), element('span', { dir: 'auto' }, title)];
    return element(
      'li',
      {},
      button('chapter', () => player.play(track, seconds), ...label),
    );
  });
  return element('ol', { className: 'chapters', ariaLabel: 'Chapters' }, ...items);
}

/** What an episode's row opens to. */
export function episodeNotes(track: Track, { notes, website, chapters, transcripts }: EpisodeData): HTMLElement[] {
  const { audio, title, bytes } = track.episode;
  const fileName = title + audio.slice(audio.lastIndexOf('.'));
  const links = box(
    'links',
    element('a', { href: audio, download: fileName }, `Download, ${formatBytes(bytes)}`),
    ...transcripts.map(({ name, link }) => outwardLink(link, `Transcript (${name.split('.').slice(1).join(', ')})`)),
    website && outwardLink(website, 'Publisher’s page'),
  );
  return [notesBox(notes), ...(chapters.length > 0 ? [chapterList(track, chapters)] : []), links];
}
