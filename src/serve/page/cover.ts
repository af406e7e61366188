import type { PodcastData } from './data.js';
import { box, element } from './dom.js';

function hueOf(text: string): number {
  return [...text].reduce((hue, char) => (hue * 31 + (char.codePointAt(0) ?? 0)) % 360, 0);
}

/** A podcast's picture, over its initials, which show while it loads or if it has none. */
export function cover({ title, cover: src }: Pick<PodcastData, 'title' | 'cover'>): HTMLElement {
  const initials = (title.match(/(?<![\p{L}\p{N}'])[\p{L}\p{N}]/gu) ?? []).slice(0, 2).join('');
  const made = box('cover', element('span', {}, initials));
  made.setAttribute('aria-hidden', 'true');
  made.style.setProperty('--hue', String(hueOf(title)));
  if (src) {
    const image = element('img', { loading: 'lazy', alt: '', src });
    image.addEventListener('error', () => image.remove());
    made.append(image);
  }
  return made;
}
