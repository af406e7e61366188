import { decodeHTMLStrict } from 'entities/decode';
import { clip, oneLine, printable } from '../text/safe.js';
import { webUrl } from '../text/url.js';

const TAG = /<(\/?)([a-z][a-z0-9:]*)(?=[\s/>])([^<>]*)>/gi;
const INVISIBLE = /<(script|style)\b[\s\S]*?(<\/\1>|$)|<!--[\s\S]*?(-->|$)/gi;
const FEED_TYPE = /(rss|atom)\+xml|feed\+json/i;
const BLOCKS = new Set('p div h1 h2 h3 h4 h5 h6 ul ol blockquote table hr pre'.split(' '));
/** A quick test for text that `printable` might change. */
const BEYOND_PRINTABLE = /[^\t\n -~\xa0-\u2029\u202f-\u2065\u206a-\ud7ff]/;
/** What `oneLine` makes one space of, but for a line break, and for a single space, which needs no replacing. */
const ODD_SPACES = /[\t\u2028\u2029\xa0\u202f ]{2,}|[\t\u2028\u2029\xa0\u202f]/g;
/** The end of cut HTML may be half an entity, so this much of its text is not trusted. */
const CUT_MARGIN_CHARS = 64;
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

function withoutTags(source: string, links: boolean): string {
  let link: { address: string; at: number } | undefined;
  return source.replace(TAG, (_tag, closing: string, written: string, attributes: string, at: number) => {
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
    return BLOCKS.has(name) ? '\n\n' : '';
  });
}

function tidyLines(text: string): string {
  return (BEYOND_PRINTABLE.test(text) ? printable(text) : text)
    .replace(ODD_SPACES, ' ')
    .split('\n')
    .map((line) => line.trim())
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

/** The first so many characters of HTML, without a tag that they end inside. */
function headOf(html: string, chars: number): string {
  const head = html.slice(0, chars);
  const openAt = head.lastIndexOf('<');
  return openAt > head.lastIndexOf('>') ? head.slice(0, openAt) : head;
}

/**
 * Show notes as plain text. With `links`, each link's address follows its text.
 * `maxChars` cuts the text as `clip` does, and spares converting the rest.
 */
export function plainText(html: string, { links = false, maxChars = Number.POSITIVE_INFINITY } = {}): string {
  const visible = html.replace(INVISIBLE, '');
  const hasOwnBreaks = /<(p|br|li)[\s/>]/i.test(visible);
  const convert = (source: string) =>
    tidyLines(decodeHTMLStrict(withoutTags(hasOwnBreaks ? source.replace(/\s{2,}|[^\S ]/g, ' ') : source, links)));
  for (let chars = maxChars * 1.5 + CUT_MARGIN_CHARS; chars < visible.length; chars *= 2) {
    const text = convert(headOf(visible, chars));
    if (text.length > maxChars + CUT_MARGIN_CHARS) return clip(text, maxChars);
  }
  return clip(convert(visible), maxChars);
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
