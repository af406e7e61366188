import { Failed } from '../failure/failure.js';
import { count } from '../text/quantity.js';
import { webUrl } from '../text/url.js';
import { decodeXml } from './decode.js';
import type { EarlierParse, Item, ItemDetails, Parse, ParsedFeed } from './feed.js';
import { advertisedFeed, looksLikeHtml, plainText } from './html.js';
import { authorOf, baseOf, type Flaw, imageOf, lineOf, linksOf, readItem } from './item.js';
import { childrenOf, parseXml, textOf } from './xml.js';

const FLAWS: Record<Flaw, string> = {
  'no-enclosure': 'Skipped, with no audio or video',
  'bad-enclosure': 'Skipped, with no http(s) enclosure URL',
  'no-date': 'Named and sorted as undated, with no date in the feed',
  'bad-date': 'Named and sorted as undated, with an unreadable or ambiguous date',
  'partial-date': 'Took UTC, midnight or the 1st for a date with no known zone, time or day',
};

export interface Origin {
  /** Where the feed came from, after redirects. A local file has none. */
  url?: string;
  contentType?: string;
}

function notAFeed(text: string, { url, contentType }: Origin): Failed {
  if (looksLikeHtml(text) || (contentType?.includes('text/html') && text.includes('<'))) {
    return new Failed({ kind: 'web-page', feedLink: advertisedFeed(text, url) });
  }
  return new Failed({
    kind: /^\s*(<\?xml[^>]*>?)?\s*(<(rss|feed)[^>]*)?$/.test(text.slice(0, 4096)) ? 'truncated-feed' : 'not-a-feed',
  });
}

export function parseFeed(bytes: Uint8Array, origin: Origin = {}, _earlier?: EarlierParse): Parse {
  const text = decodeXml(bytes, origin.contentType);
  const root = parseXml(text, ['rss', 'feed']);
  const channel = root?.name.endsWith('rss') ? childrenOf(root, 'channel')[0] : root;
  if (!root || !channel) throw notAFeed(text, origin);

  const ownUrl = origin.url ?? webUrl(linksOf(channel, 'self')[0]?.attributes.href);
  const base = baseOf(channel, channel === root ? ownUrl : baseOf(root, ownUrl));
  const items: Item[] = [];
  const details: ItemDetails[] = [];
  const flawed = new Map<Flaw, string[]>();
  for (const element of [...new Set([channel, root])].flatMap((holder) =>
    childrenOf(holder, 'item', 'atom:entry', 'entry'),
  )) {
    const read = readItem(element, base);
    if (read.flaw) (flawed.get(read.flaw) ?? flawed.set(read.flaw, []).get(read.flaw))?.push(read.title);
    if (!read.item || !read.details) continue;
    items.push(read.item);
    details.push(read.details);
  }
  const feed: ParsedFeed['feed'] = {
    title: lineOf(channel, 'title', 'atom:title', 'itunes:title') ?? 'Untitled podcast',
    guid: textOf(channel, 'podcast:guid'),
    author: authorOf(channel),
    description: plainText(textOf(channel, 'description', 'itunes:summary', 'atom:subtitle') ?? '') || undefined,
    language: lineOf(channel, 'language', 'dc:language'),
    website: webUrl(textOf(channel, 'link') ?? linksOf(channel, 'alternate')[0]?.attributes.href, base),
    image:
      imageOf(channel, base) ??
      webUrl(textOf(childrenOf(channel, 'image')[0], 'url') ?? textOf(channel, 'atom:logo', 'atom:icon'), base),
    serial: textOf(channel, 'itunes:type')?.toLowerCase() === 'serial' || undefined,
    newUrl: webUrl(textOf(channel, 'itunes:new-feed-url')),
    nextPage: webUrl([...linksOf(channel, 'next'), ...linksOf(channel, 'prev-archive')][0]?.attributes.href, base),
    items,
    warnings: Array.from(
      flawed,
      ([flaw, titles]) =>
        `${FLAWS[flaw]}: "${titles[0]}"${titles.length > 1 ? ` and ${count(titles.length - 1, 'more item')}` : ''}.`,
    ),
  };
  for (const { title, parts } of items) {
    if (parts)
      feed.warnings.push(`"${title}" comes in ${parts} parts: one is fetched, and the other parts are left out.`);
  }
  return { feed, details, marks: items.map(() => ''), reused: items.map(() => undefined) };
}
