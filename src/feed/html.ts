import { decodeHTMLStrict } from 'entities/decode';
import { clip, oneLine, printable } from '../text/safe.js';
import { webUrl } from '../text/url.js';

const TAG = /<(\/?)([a-z][a-z0-9:]*)(?=[\s/>])([^<>]*)>/gi;
const INVISIBLE = /<(script|style)\b[\s\S]*?(<\/\1>|$)|<!--[\s\S]*?(-->|$)/gi;
const FEED_TYPE = /(rss|atom)\+xml|feed\+json/i;
const BLOCKS = new Set('p div h1 h2 h3 h4 h5 h6 ul ol blockquote table hr pre'.split(' '));
/** What `oneLine` makes one space of, but for a line break, and for a single space, which needs no replacing. */
const ODD_SPACES_IN_LINE = /[\t\u2028\u2029\xa0\u202f ]{2,}|[\t\u2028\u2029\xa0\u202f]/g;
const HAS_SPACE_AT_BREAK = /\n(?:[^\S\n]|(?<=[^\S\n]\n))/;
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

/** What stands for a tag in plain text. */
function breakFor(name: string, isClosing: boolean): string {
  if (name === 'li') return isClosing ? '' : '\n- ';
  if (name === 'br' || name === 'tr') return '\n';
  return BLOCKS.has(name) ? '\n\n' : '';
}

/** Stops at the first tag after `minChars` of text. */
function withoutTags(source: string, links: boolean, minChars: number): { text: string; isWhole: boolean } {
  let link: { address: string; at: number } | undefined;
  let text = '';
  let end = 0;
  for (let tag = TAG.exec(source); tag; tag = TAG.exec(source)) {
    const name = (tag[2] ?? '').toLowerCase();
    text += source.slice(end, tag.index) + breakFor(name, tag[1] === '/');
    end = TAG.lastIndex;
    if (links && name === 'a') {
      const isNews =
        link && /^https?:/i.test(link.address) && !source.slice(link.at, tag.index).includes(`>${link.address}`);
      if (isNews) text += ` (${link?.address})`;
      link = tag[1] ? undefined : { address: attributeOf(tag[3] ?? '', 'href') ?? '', at: tag.index };
    }
    if (text.length < minChars) continue;
    TAG.lastIndex = 0;
    return { text, isWhole: false };
  }
  return { text: text + source.slice(end), isWhole: true };
}

function tidyLines(text: string): string {
  const spaced = printable(text).replace(ODD_SPACES_IN_LINE, ' ');
  const trimmed = HAS_SPACE_AT_BREAK.test(spaced)
    ? spaced
        .split('\n')
        .map((line) => line.trim())
        .join('\n')
    : spaced;
  return trimmed.replace(/\n{3,}/g, '\n\n').trim();
}

/**
 * Show notes as plain text. With `links`, each link's address follows its text.
 * `maxChars` cuts the text as `clip` does, and spares converting the rest.
 */
export function plainText(html: string, { links = false, maxChars = Number.POSITIVE_INFINITY } = {}): string {
  const visible = html.replace(INVISIBLE, '');
  const hasOwnBreaks = /<(p|br|li)[\s/>]/i.test(visible);
  const source = hasOwnBreaks ? visible.replace(/[^\S ]/g, ' ') : visible;
  // Entities and spare spaces shrink the text, so the first guess may be too short.
  for (let chars = maxChars * 1.1 + CUT_MARGIN_CHARS; ; chars *= 2) {
    const { text, isWhole } = withoutTags(source, links, chars);
    const tidy = tidyLines(decodeHTMLStrict(text));
    if (isWhole || tidy.length > maxChars + CUT_MARGIN_CHARS) return clip(tidy, maxChars);
  }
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
