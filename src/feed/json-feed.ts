import { Failed, refuse } from '../failure/failure.js';
import { decodeStretch } from './decode.js';
import type { XmlElement } from './element.js';
import { isCutJson, startsJson } from './ending.js';

// A JSON Feed is turned into the elements of the RSS that would say the same, so that one set of rules reads both.

type Fields = Record<string, unknown>;

const PLAIN = { type: 'text' };

function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

function listOf(value: unknown): Fields[] {
  return Array.isArray(value) ? value.map(fieldsOf) : [];
}

function stringOf(value: unknown): string {
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : '';
}

function leaf(name: string, text: unknown, attributes: XmlElement['attributes'] = {}): XmlElement {
  return { name, attributes, children: [], text: stringOf(text) };
}

function branch(name: string, children: XmlElement[]): XmlElement {
  return { name, attributes: {}, children, text: '' };
}

/** Version 1 has one author, and 1.1 a list. */
function authorOf({ authors, author }: Fields): XmlElement {
  return leaf('itunes:author', (listOf(authors)[0] ?? fieldsOf(author)).name, PLAIN);
}

function enclosureOf(attachment: Fields): XmlElement {
  return leaf('enclosure', attachment.url, {
    type: stringOf(attachment.mime_type),
    length: stringOf(attachment.size_in_bytes),
    duration: stringOf(attachment.duration_in_seconds),
  });
}

function itemOf(item: Fields): XmlElement {
  const itunes = fieldsOf(item._itunes);
  return branch('item', [
    leaf('guid', item.id),
    leaf('title', item.title, PLAIN),
    leaf('link', item.url),
    leaf('pubdate', item.date_published),
    leaf('updated', item.date_modified),
    leaf('content:encoded', item.content_html),
    leaf('description', item.content_text, PLAIN),
    leaf('itunes:subtitle', item.summary, PLAIN),
    leaf('itunes:image', item.image),
    leaf('itunes:season', itunes.season),
    leaf('itunes:episode', itunes.episode),
    authorOf(item),
    ...listOf(item.attachments).map(enclosureOf),
  ]);
}

function rssOf(feed: Fields): XmlElement {
  const channel = branch('channel', [
    leaf('title', feed.title, PLAIN),
    leaf('description', feed.description, PLAIN),
    leaf('link', feed.home_page_url),
    leaf('language', feed.language),
    leaf('itunes:image', feed.icon),
    leaf('atom:link', '', { rel: 'self', href: stringOf(feed.feed_url) }),
    leaf('atom:link', '', { rel: 'next', href: stringOf(feed.next_url) }),
    authorOf(feed),
    ...listOf(feed.items).map(itemOf),
  ]);
  return branch('rss', [channel]);
}

/** The root of a JSON Feed, if the bytes from `toUtf8` are one. */
export function parseJsonFeed(bytes: Buffer): XmlElement | undefined {
  if (!startsJson(bytes)) return undefined;
  // An id may be a number with more digits than a double holds, and two such ids must stay two.
  const text = decodeStretch(bytes)
    .trim()
    .replace(/(?<!\\)("id"\s*:\s*)(\d+)(?=\s*[,}])/g, '$1"$2"');
  let feed: Fields;
  try {
    feed = fieldsOf(JSON.parse(text));
  } catch {
    if (!text.includes('jsonfeed.org')) return undefined;
    if (isCutJson(text)) throw new Failed({ kind: 'truncated-feed' });
    throw refuse('This JSON Feed is not valid JSON', 'Ask the publisher, or look for an RSS feed on the site.');
  }
  return stringOf(feed.version).includes('jsonfeed.org') && Array.isArray(feed.items) ? rssOf(feed) : undefined;
}
