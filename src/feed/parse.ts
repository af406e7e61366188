import { Failed } from '../failure/failure.js';
import { detached } from '../text/detached.js';
import { channelOf, contextOf, readChannel } from './channel.js';
import { decodeStretch, toUtf8 } from './decode.js';
import { childrenOf, type XmlElement } from './element.js';
import type { EarlierParse, Parse } from './feed.js';
import { advertisedFeeds, looksLikeHtml } from './html.js';
import type { ItemContext } from './item.js';
import { ITEM_NAMES, Items } from './items.js';
import { parseJsonFeed } from './json-feed.js';
import { parseXml } from './xml.js';

const ROOT_NAMES = ['rss', 'feed', 'rdf'];
const CUT_BEFORE_ROOT = /^\s*(<\?xml[^>]*>?)?\s*(<(rss|feed|rdf)[^>]*)?$/;

export interface Origin {
  /** Where the feed came from, after redirects. A local file has none. */
  url?: string;
  contentType?: string;
}

function notAFeed(text: string, { url, contentType }: Origin): Failed {
  if (looksLikeHtml(text) || (contentType?.includes('text/html') && text.includes('<'))) {
    return new Failed({ kind: 'web-page', feedLink: advertisedFeeds(text, url)[0]?.url });
  }
  return new Failed({ kind: CUT_BEFORE_ROOT.test(text.slice(0, 4096)) ? 'truncated-feed' : 'not-a-feed' });
}

/** One pass over an XML feed. The items are read as they go by, in the context that the head before them gives. */
function readXml(
  bytes: Buffer,
  earlier: EarlierParse | undefined,
  contextIn: (head: XmlElement) => ItemContext,
): { root: XmlElement | undefined; items?: Items | undefined } {
  let items: Items | undefined;
  const root = parseXml(bytes, ROOT_NAMES, {
    begin(head, setting) {
      items = new Items(contextIn(head), setting, earlier);
    },
    recalls: (record) => items?.recalls(record) ?? false,
    read: (element, record) => items?.read(element, record),
  });
  return { root, items };
}

/** Reads RSS 2.0, RSS 1.0, Atom or JSON Feed. */
export function parseFeed(raw: Uint8Array, origin: Origin = {}, earlier?: EarlierParse): Parse {
  const bytes = toUtf8(raw, origin.contentType);
  const json = parseJsonFeed(bytes);
  const pass = json ? { root: json } : readXml(bytes, earlier, (head) => contextOf(head, origin.url));
  const { root } = pass;
  const channel = root && channelOf(root);
  if (!root || !channel) throw notAFeed(decodeStretch(bytes), origin);

  const context = contextOf(root, origin.url);
  // A feed may state its own address or its language only after its items, and then they are read again.
  const isMisread = pass.items && JSON.stringify(pass.items.context) !== JSON.stringify(context);
  const found = (isMisread ? readXml(bytes, earlier, () => context) : pass).items ?? new Items(context);
  // These lay elsewhere than the rest, or there was no pass.
  for (const holder of new Set([channel, root])) for (const left of childrenOf(holder, ...ITEM_NAMES)) found.read(left);
  const { items, detailLines, marks, reused, warnings } = found;
  return { feed: { ...detached(readChannel(root, channel, context)), items, warnings }, detailLines, marks, reused };
}
