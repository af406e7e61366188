import { LIMITS } from '../limits.js';
import { idOf } from '../text/hash.js';
import { clip, oneLine } from '../text/safe.js';
import { webUrl, withoutQuery } from '../text/url.js';
import { tidyChapters } from './chapters.js';
import { readClock, readDate } from './dates.js';
import { type Enclosure, EPISODE_TYPES, type Item, type ItemDetails, type Transcript } from './feed.js';
import { plainTitle } from './html.js';
import { countParts } from './parts.js';
import { childrenOf, textOf, type XmlElement } from './xml.js';

export type Flaw = 'no-enclosure' | 'bad-enclosure' | 'no-date' | 'bad-date' | 'partial-date';

const NOT_AN_EPISODE = /^(image\/|text\/(html|vtt)|application\/(x-shockwave|x-bittorrent|(x-|vnd\.apple\.)mpegurl))/;
const MAX_TRANSCRIPTS = 20;

export function lineOf(element: XmlElement | undefined, ...names: string[]): string | undefined {
  const text = textOf(element, ...names);
  return (text && clip(plainTitle(text), LIMITS.titleChars)) || undefined;
}

export function authorOf(element: XmlElement): string | undefined {
  return (
    lineOf(element, 'itunes:author', 'dc:creator') ??
    lineOf(childrenOf(element, 'atom:author', 'author')[0], 'atom:name', 'name')
  );
}

export function baseOf(element: XmlElement, outer: string | undefined): string | undefined {
  return webUrl(element.attributes['xml:base'], outer) ?? outer;
}

export function linksOf(element: XmlElement, rel: string): XmlElement[] {
  return childrenOf(element, 'atom:link', 'link').filter(
    ({ attributes }) => attributes.href && (attributes.rel ?? 'alternate').toLowerCase() === rel,
  );
}

export function imageOf(element: XmlElement, base: string | undefined): string | undefined {
  const [image] = childrenOf(element, 'itunes:image', 'podcast:image', 'media:thumbnail');
  return webUrl(image?.attributes.href || image?.attributes.url || image?.text, base);
}

function wholeNumber(text: string | undefined): number | undefined {
  return text && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

function mimeType(text: string | undefined): string | undefined {
  return oneLine(text?.split(';')[0] ?? '').toLowerCase() || undefined;
}

/** Everything that the item offers as its media, best first, usable or not. */
function offeredMedia(element: XmlElement): XmlElement['attributes'][] {
  const mediaRss = [element, ...childrenOf(element, 'media:group')].flatMap((holder) =>
    childrenOf(holder, 'media:content'),
  );
  const alternates = childrenOf(element, 'podcast:alternateenclosure').flatMap((alternate) =>
    childrenOf(alternate, 'podcast:source').map((source) => ({ ...alternate.attributes, url: source.attributes.uri })),
  );
  return [
    ...childrenOf(element, 'enclosure').map(({ attributes, text }) => ({ ...attributes, url: attributes.url ?? text })),
    ...linksOf(element, 'enclosure').map(({ attributes }) => ({ ...attributes, url: attributes.href })),
    ...mediaRss
      .filter(
        ({ attributes: { medium, type, url } }) =>
          /^(audio|video)/.test(medium ?? type ?? '') || /\.(mp3|m4a|ogg|opus)(\?|$)/.test(url ?? ''),
      )
      .map(({ attributes }) => ({ ...attributes, length: attributes.filesize })),
    ...alternates,
  ].filter(
    (attributes: XmlElement['attributes']) =>
      !NOT_AN_EPISODE.test(mimeType(attributes.type) ?? '') || /\.(mp3|m4a)(\?|$)/.test(attributes.url ?? ''),
  );
}

function enclosuresOf(offered: XmlElement['attributes'][], base: string | undefined): Enclosure[] {
  const enclosures = new Map<string, Enclosure>();
  for (const attributes of offered) {
    const url = webUrl(attributes.url, base);
    if (url && !enclosures.has(url))
      enclosures.set(url, { url, type: mimeType(attributes.type), bytes: wholeNumber(attributes.length) || undefined });
  }
  return [...enclosures.values()];
}

function transcriptsOf(element: XmlElement, base: string | undefined): Transcript[] | undefined {
  const transcripts = childrenOf(element, 'podcast:transcript').flatMap(({ attributes }) => {
    const url = webUrl(attributes.url, base);
    return url ? [{ url, type: mimeType(attributes.type), language: attributes.language }] : [];
  });
  return transcripts.length > 0 ? transcripts.slice(0, MAX_TRANSCRIPTS) : undefined;
}

function detailsOf(element: XmlElement, base: string | undefined): ItemDetails {
  const listed = childrenOf(childrenOf(element, 'psc:chapters')[0], 'psc:chapter');
  const chapters = tidyChapters(
    listed.map(({ attributes }) => ({ startMs: (readClock(attributes.start) ?? -1) * 1000, title: attributes.title })),
  );
  return {
    notes: textOf(
      element,
      'content:encoded',
      'atom:content',
      'content',
      'description',
      'itunes:summary',
      'atom:summary',
      'summary',
      'media:description',
      'itunes:subtitle',
    ),
    subtitle: lineOf(element, 'itunes:subtitle'),
    website: webUrl(textOf(element, 'link') ?? linksOf(element, 'alternate')[0]?.attributes.href, base),
    chapters: chapters.length > 0 ? chapters : undefined,
  };
}

function dateOf(element: XmlElement): { date?: string; flaw?: Flaw } {
  const names = ['pubdate', 'atom:published', 'published', 'dc:date', 'atom:issued', 'atom:updated', 'updated'];
  let flaw: Flaw = 'no-date';
  for (const name of names) {
    const written = textOf(element, name);
    const read = written && readDate(written);
    if (read) return { date: read.date, flaw: read.assumed ? 'partial-date' : undefined };
    if (written) flaw = 'bad-date';
  }
  return { flaw };
}

/** Reads an RSS item or an Atom entry. One with no usable media has no `item`. */
export function readItem(
  element: XmlElement,
  outerBase: string | undefined,
): { title: string; flaw?: Flaw; item?: Item; details?: ItemDetails } {
  const base = baseOf(element, outerBase);
  const offered = offeredMedia(element);
  const enclosures = enclosuresOf(offered, base);
  const title = lineOf(element, 'title', 'atom:title', 'itunes:title', 'media:title') ?? 'Untitled';
  if (!enclosures[0]) return { title, flaw: offered.length > 0 ? 'bad-enclosure' : 'no-enclosure' };

  const { date, flaw } = dateOf(element);
  const details = detailsOf(element, base);
  const type = textOf(element, 'itunes:episodetype')?.toLowerCase();
  const guid = textOf(element, 'guid', 'atom:id', 'id');
  const item: Item = {
    guid,
    guidHash: guid && idOf('guid', guid),
    link: idOf(withoutQuery(enclosures[0].url)),
    title,
    date,
    enclosures,
    parts: countParts(
      enclosuresOf(
        childrenOf(element, 'enclosure').map(({ attributes }) => attributes),
        base,
      ),
    ),
    author: authorOf(element),
    season: wholeNumber(textOf(element, 'itunes:season', 'podcast:season')),
    number: wholeNumber(textOf(element, 'itunes:episode', 'podcast:episode')),
    type: EPISODE_TYPES.find((known) => known === type),
    seconds: Math.round(readClock(textOf(element, 'itunes:duration') ?? offered[0]?.duration) ?? 0) || undefined,
    image: imageOf(element, base),
    chaptersUrl: webUrl(childrenOf(element, 'podcast:chapters')[0]?.attributes.url, base),
    transcripts: transcriptsOf(element, base),
    hasNotes: details.notes ? true : undefined,
    listsChapters: details.chapters ? true : undefined,
  };
  return { title, flaw, item, details };
}
