import { idOf } from '../text/hash.js';
import { withoutQuery } from '../text/url.js';
import { tidyChapters } from './chapters.js';
import { coverOf } from './cover.js';
import { readClock, readDate } from './dates.js';
import {
  attributeOf,
  baseOf,
  childrenOf,
  filledChild,
  htmlOf,
  lineOf,
  linksOf,
  mimeType,
  textOf,
  urlOf,
  wholeNumber,
  type XmlElement,
} from './element.js';
import { EPISODE_TYPES, type Item, type ItemDetails, type Transcript } from './feed.js';
import { type Lack, mediaOf } from './offers.js';

export type Flaw = Lack | 'parts' | 'no-date' | 'bad-date' | 'partial-date';

/** What the rest of a feed decides about its items. */
export interface ItemContext {
  base: string | undefined;
  language: string | undefined;
  isRdf: boolean;
}

const MAX_TRANSCRIPTS = 20;
/** The fullest first. */
const CONTENT_NAMES = ['content:encoded', 'atom:content', 'content'];
const SUMMARY_NAMES = [
  'description',
  'itunes:summary',
  'atom:summary',
  'summary',
  'media:description',
  'itunes:subtitle',
];

export function authorOf(element: XmlElement): string | undefined {
  return (
    lineOf(element, 'itunes:author', 'dc:creator') ??
    lineOf(childrenOf(element, 'atom:author', 'author')[0], 'atom:name', 'name')
  );
}

export function websiteOf(element: XmlElement, base: string | undefined): string | undefined {
  const isPage = ({ attributes: { type } }: XmlElement) => !type || type.includes('html');
  return urlOf(filledChild(element, 'link') ?? linksOf(element, 'alternate').find(isPage), base);
}

/** Podcasting 2.0 allows an episode 2.5. */
function numberOf(element: XmlElement): number | undefined {
  const written = ['itunes:episode', 'podcast:episode'].map((name) => textOf(element, name) ?? '');
  const number = written.find((text) => /^(\d{1,15}|\d{1,9}\.\d{1,6})$/.test(text));
  return number ? Number(number) : undefined;
}

function transcriptsOf(element: XmlElement, base: string | undefined): Transcript[] | undefined {
  const transcripts = childrenOf(element, 'podcast:transcript').flatMap((transcript) => {
    const { url: written, type, language } = transcript.attributes;
    const url = written && urlOf(transcript, base);
    return url ? [{ url, type: mimeType(type), language }] : [];
  });
  return transcripts.length > 0 ? transcripts.slice(0, MAX_TRANSCRIPTS) : undefined;
}

function chaptersUrlOf(element: XmlElement, base: string | undefined): string | undefined {
  const [chapters] = childrenOf(element, 'podcast:chapters');
  return chapters?.attributes.url ? urlOf(chapters, base) : undefined;
}

function notesOf(element: XmlElement): string | undefined {
  // Atom's content may also be a file of any type, in Base64.
  const isBinary = /^(audio|video|image|application)\/(?!xhtml)/.test(
    filledChild(element, ...CONTENT_NAMES)?.attributes.type ?? '',
  );
  return (isBinary ? undefined : htmlOf(element, ...CONTENT_NAMES)) ?? htmlOf(element, ...SUMMARY_NAMES);
}

function detailsOf(element: XmlElement, base: string | undefined): ItemDetails {
  const listed = childrenOf(childrenOf(element, 'psc:chapters')[0], 'psc:chapter');
  const chapters = tidyChapters(
    listed.map(({ attributes }) => ({ startMs: (readClock(attributes.start) ?? -1) * 1000, title: attributes.title })),
  );
  return {
    notes: notesOf(element),
    subtitle: lineOf(element, 'itunes:subtitle'),
    website: websiteOf(element, base),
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
  context: ItemContext,
): { title: string; flaw?: Flaw; item?: Item; details?: ItemDetails } {
  const base = baseOf(element, context.base);
  const title = lineOf(element, 'title', 'atom:title', 'itunes:title', 'media:title') ?? 'Untitled';
  const media = mediaOf(element, base, context.language);
  if (typeof media === 'string') return { title, flaw: media };

  const { date, flaw } = dateOf(element);
  const details = detailsOf(element, base);
  const type = textOf(element, 'itunes:episodetype')?.toLowerCase();
  const guid =
    textOf(element, 'guid', 'atom:id', 'id') ?? ((context.isRdf && attributeOf(element, 'about')) || undefined);
  const item: Item = {
    guid,
    guidHash: guid && idOf('guid', guid),
    link: idOf(withoutQuery(media.firstUrl)),
    title,
    date,
    enclosures: media.enclosures,
    parts: media.parts,
    author: authorOf(element),
    season: wholeNumber(textOf(element, 'itunes:season', 'podcast:season')),
    number: numberOf(element),
    type: EPISODE_TYPES.find((known) => known === type),
    seconds: Math.round(readClock(textOf(element, 'itunes:duration') ?? media.duration) ?? 0) || undefined,
    image: coverOf(element, base),
    chaptersUrl: chaptersUrlOf(element, base),
    transcripts: transcriptsOf(element, base),
    hasNotes: details.notes ? true : undefined,
    listsChapters: details.chapters ? true : undefined,
  };
  return { title, flaw, item, details };
}
