import { decodeHTMLStrict } from 'entities/decode';
import { clip, oneLine, printable } from '../text/safe.js';
import { webUrl } from '../text/url.js';

const TAG = /<(\/?)([a-z][a-z0-9:]*)(?=[\s/>])([^<>]*)>/gi;
const INVISIBLE = /<(script|style)\b[\s\S]*?(<\/\1>|$)|<!--[\s\S]*?(-->|$)/gi;
const FEED_TYPE = /(rss|atom)\+xml|feed\+json/i;
const BLOCKS = /^(p|div|h[1-6]|ul|ol|blockquote|table|hr|pre)$/;
/** In a title, anything else in angle brackets is more likely meant as text. */
const TITLE_MARKUP = /<\/?(a|b|i|u|em|strong|span|div|p|br|sup|sub|font)(\s[^<>]*)?\/?>/gi;

function attributeOf(attributes: string, name: string): string | undefined {
  const [, double, single, bare] =
    new RegExp(`\\b${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)'|([^\\s>]+))`, 'i').exec(attributes) ?? [];
  return double ?? single ?? bare;
}

export function plainTitle(html: string): string {
  return oneLine(
    decodeHTMLStrict(html.replace(TITLE_MARKUP, (_tag, name: string) => (/^(br|p)$/i.test(name) ? ' ' : ''))),
  ).normalize('NFC');
}

/** Show notes as plain text. With `links`, each link's address follows its text. `maxChars` cuts it as `clip` does. */
export function plainText(html: string, { links = false, maxChars = Number.POSITIVE_INFINITY } = {}): string {
  const visible = html.replace(INVISIBLE, '');
  const source = /<(p|br|li)[\s/>]/i.test(visible) ? visible.replace(/\s+/g, ' ') : visible;
  let link: { address: string; at: number } | undefined;
  const text = source.replace(TAG, (_tag, closing: string, written: string, attributes: string, at: number) => {
    const name = written.toLowerCase();
    if (name === 'a') {
      const ended = link;
      link = closing || !links ? undefined : { address: attributeOf(attributes, 'href') ?? '', at };
      const isNews =
        ended && /^https?:/i.test(ended.address) && !source.slice(ended.at, at).includes(`>${ended.address}`);
      return isNews ? ` (${ended.address})` : '';
    }
    if (name === 'li') return closing ? '' : '\n- ';
    if (name === 'br' || name === 'tr') return '\n';
    return BLOCKS.test(name) ? '\n\n' : '';
  });
  const lines = printable(decodeHTMLStrict(text)).split('\n').map(oneLine);
  return clip(
    lines
      .join('\n')
      .replace(/\n{3,}/g, '\n\n')
      .trim(),
    maxChars,
  );
}

export function looksLikeHtml(text: string): boolean {
  return /<(!doctype\s+html|html|head|body|meta|script|h1|div)\b/i.test(text.slice(0, 4096));
}

export interface AdvertisedFeed {
  url: string;
  title: string | undefined;
}

/** The feeds that a web page links to in its head, in its order, each once. */
export function advertisedFeeds(html: string, pageUrl: string | undefined): AdvertisedFeed[] {
  const feeds = new Map<string, AdvertisedFeed>();
  let base = pageUrl;
  for (const [, , name = '', attributes = ''] of html.replace(INVISIBLE, '').matchAll(TAG)) {
    if (!/^(link|base)$/i.test(name)) continue;
    const url = webUrl(decodeHTMLStrict(attributeOf(attributes, 'href') ?? ''), base);
    if (name.toLowerCase() === 'base') base = url ?? base;
    else if (url && !feeds.has(url) && FEED_TYPE.test(attributeOf(attributes, 'type') ?? '')) {
      feeds.set(url, { url, title: plainTitle(attributeOf(attributes, 'title') ?? '') || undefined });
    }
  }
  return [...feeds.values()];
}

export function advertisedFeed(html: string, pageUrl: string | undefined): string | undefined {
  return advertisedFeeds(html, pageUrl)[0]?.url;
}
