import { webUrl } from '../text/url.js';
import { coverOf } from './cover.js';
import { baseOf, childrenOf, filledChild, htmlOf, lineOf, linksOf, textOf, urlOf, type XmlElement } from './element.js';
import type { Feed } from './feed.js';
import { plainText, plainTitle } from './html.js';
import { authorOf, type ItemContext, websiteOf } from './item.js';

const MAX_DESCRIPTION_CHARS = 4000;
const MAX_CATEGORIES = 20;

/** The element that describes the podcast. In Atom it is the root. */
export function channelOf(root: XmlElement): XmlElement | undefined {
  return root.name.endsWith('feed') ? root : childrenOf(root, 'channel')[0];
}

/** `url` is where the feed came from, if it is no local file. */
export function contextOf(root: XmlElement, url: string | undefined): ItemContext {
  const channel = channelOf(root) ?? root;
  const ownUrl = url ?? webUrl(linksOf(channel, 'self')[0]?.attributes.href);
  return {
    base: baseOf(channel, channel === root ? ownUrl : baseOf(root, ownUrl)),
    language:
      lineOf(channel, 'language', 'dc:language') ?? (plainTitle(root.attributes['xml:lang'] ?? '') || undefined),
    isRdf: root.name.endsWith('rdf'),
  };
}

function categoriesOf(channel: XmlElement): string[] | undefined {
  const itunes = childrenOf(channel, 'itunes:category').flatMap((top) => [top, ...childrenOf(top, 'itunes:category')]);
  const names = (itunes.length > 0 ? itunes : childrenOf(channel, 'category', 'atom:category', 'dc:subject'))
    .map(({ attributes, text }) => plainTitle(attributes.text ?? attributes.label ?? attributes.term ?? text))
    .filter(Boolean);
  return names.length > 0 ? [...new Set(names)].slice(0, MAX_CATEGORIES) : undefined;
}

function explicitOf(channel: XmlElement): boolean | undefined {
  const written = textOf(channel, 'itunes:explicit') ?? '';
  if (/^(true|yes|explicit)$/i.test(written)) return true;
  return /^(false|no|clean)$/i.test(written) ? false : undefined;
}

function imageOf(root: XmlElement, channel: XmlElement, base: string | undefined): string | undefined {
  // RSS 1.0 has its image beside the channel.
  const images = [...childrenOf(channel, 'image').slice(0, 1), ...childrenOf(root, 'image')];
  const plain = images.map((image) => filledChild(image, 'url')).find(Boolean);
  return coverOf(channel, base) ?? urlOf(plain ?? filledChild(channel, 'atom:logo', 'atom:icon'), base);
}

/** What a feed says of the podcast itself. */
export function readChannel(
  root: XmlElement,
  channel: XmlElement,
  { base, language }: ItemContext,
): Omit<Feed, 'items' | 'warnings'> {
  const about = htmlOf(channel, 'description', 'itunes:summary', 'atom:subtitle', 'subtitle', 'itunes:subtitle');
  return {
    title: lineOf(channel, 'title', 'atom:title', 'itunes:title') ?? 'Untitled podcast',
    guid: textOf(channel, 'podcast:guid'),
    author: authorOf(channel),
    description: plainText(about ?? '', { maxChars: MAX_DESCRIPTION_CHARS }) || undefined,
    language,
    website: websiteOf(channel, base),
    explicit: explicitOf(channel),
    categories: categoriesOf(channel),
    image: imageOf(root, channel, base),
    serial: textOf(channel, 'itunes:type')?.toLowerCase() === 'serial' || undefined,
    newUrl: webUrl(textOf(channel, 'itunes:new-feed-url')),
    nextPage: urlOf([...linksOf(channel, 'next'), ...linksOf(channel, 'prev-archive')][0], base),
  };
}
