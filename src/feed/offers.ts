import { webUrl } from '../text/url.js';
import { attributeOf, baseOf, childrenOf, linksOf, mimeType, textOf, wholeNumber, type XmlElement } from './element.js';
import type { Enclosure } from './feed.js';
import { countParts } from './parts.js';

/** Why an item has nothing to fetch, the most telling reason first. */
const LACKS = ['stream', 'torrent', 'excerpt', 'bad-enclosure', 'no-enclosure'] as const;
export type Lack = (typeof LACKS)[number];

const NOT_MEDIA = /^(image\/|text\/(html|vtt)|application\/x-shockwave)/;
const STREAM_TYPE = /^application\/((x-|vnd\.apple\.)mpegurl|dash\+xml)/;
const STREAM_URL = /^[^?]*\.(m3u8?|mpd)(\?|$)/i;
const TORRENT_URL = /^magnet:|^[^?]*\.torrent(\?|$)/i;
const AUDIO_URL = /\.(mp3|m4a)(\?|$)/;
const ONION_URL = /^https?:\/\/[^/]*\.onion[:/]/i;
const MAX_ENCLOSURES = 100;

/** One thing that an item offers as its media, usable or not. */
interface Offer {
  written: string | undefined;
  base: string | undefined;
  type: string | undefined;
  length: string | undefined;
  duration?: string | undefined;
  language?: string | undefined;
  isDefault?: boolean;
  /** What the feed itself says against it. */
  lack?: Lack | undefined;
}

export interface ItemMedia {
  /** The best first. */
  enclosures: Enclosure[];
  /** The first usable one as the feed lists them, which is what the item is known by. */
  firstUrl: string;
  parts: number | undefined;
  duration: string | undefined;
}

function offerOf(element: XmlElement, outer: string | undefined, written: string | undefined): Offer {
  const { type, length, duration, lang, hreflang } = element.attributes;
  return { written, base: baseOf(element, outer), type: mimeType(type), length, duration, language: lang ?? hreflang };
}

/** RDF writes a property as an attribute or as a child, and may wrap them in a node of their own. */
function rdfOffer(enclosure: XmlElement, base: string | undefined): Offer {
  const node = childrenOf(enclosure, 'enc:enclosure', 'rdf:description')[0] ?? enclosure;
  const property = (name: string) => attributeOf(node, name) ?? textOf(node, `enc:${name}`);
  return {
    ...offerOf(node, base, property('resource') ?? property('url') ?? property('about')),
    type: mimeType(property('type')),
    length: property('length'),
  };
}

function enclosureOffers(item: XmlElement, base: string | undefined): Offer[] {
  return [
    ...childrenOf(item, 'enclosure').map((element) => offerOf(element, base, element.attributes.url ?? element.text)),
    ...linksOf(item, 'enclosure').map((link) => offerOf(link, base, link.attributes.href)),
    ...childrenOf(item, 'enc:enclosure').map((enclosure) => rdfOffer(enclosure, base)),
  ];
}

function isPlayable({ attributes: { medium, type, url, src } }: XmlElement): boolean {
  return (
    /^(audio|video)/.test(medium ?? type ?? '') ||
    /\.(mp3|m4a|ogg|opus|m3u8)(\?|$)/.test(url ?? src ?? '') ||
    STREAM_TYPE.test(mimeType(type) ?? '')
  );
}

function mediaRssOffers(holder: XmlElement, base: string | undefined): Offer[] {
  return childrenOf(holder, 'media:content')
    .filter(isPlayable)
    .map((content) => {
      const { url, filesize, isdefault, expression } = content.attributes;
      const lack = expression === 'sample' ? 'excerpt' : expression === 'nonstop' ? 'stream' : undefined;
      return { ...offerOf(content, base, url), length: filesize, isDefault: isdefault === 'true', lack };
    });
}

/** One with a `rel` of its own is a companion, such as a commentary track, and not the episode in another form. */
function alternateOffers(alternate: XmlElement, base: string | undefined): Offer[] {
  const isDefault = alternate.attributes.default === 'true';
  const isCompanion = !isDefault && (alternate.attributes.rel || 'default').toLowerCase() !== 'default';
  const offers = childrenOf(alternate, 'podcast:source').map((source): Offer => {
    const offer = offerOf(alternate, base, source.attributes.uri);
    const transport = mimeType(source.attributes.contenttype);
    return {
      ...offer,
      base: baseOf(source, offer.base),
      isDefault,
      lack: isCompanion ? 'excerpt' : lackOfType(transport ?? ''),
    };
  });
  const reachable = offers.filter(({ written }) => !ONION_URL.test(written ?? ''));
  return reachable.length > 0 ? reachable : offers;
}

function contentOffers(item: XmlElement, base: string | undefined): Offer[] {
  return childrenOf(item, 'atom:content', 'content')
    .filter((content) => content.attributes.src && isPlayable(content))
    .map((content) => offerOf(content, base, content.attributes.src));
}

function lackOfType(type: string): Lack | undefined {
  if (STREAM_TYPE.test(type)) return 'stream';
  if (type.includes('bittorrent')) return 'torrent';
  return NOT_MEDIA.test(type) ? 'no-enclosure' : undefined;
}

function lackOf({ written = '', type = '', lack }: Offer): Lack | undefined {
  if (lack) return lack;
  if (STREAM_URL.test(written.trim())) return 'stream';
  if (TORRENT_URL.test(written.trim())) return 'torrent';
  // Hosts get the type wrong more often than the name.
  return AUDIO_URL.test(written) ? undefined : lackOfType(type);
}

function isTranslation({ language, isDefault }: Offer, original: string | undefined): boolean {
  const primary = (tag: string) => tag.toLowerCase().slice(0, 2);
  return !isDefault && !!language && !!original && primary(language) !== primary(original);
}

/** What an item offers of the episode itself, or why that is nothing. `language` is the feed's. */
export function mediaOf(item: XmlElement, base: string | undefined, language: string | undefined): ItemMedia | Lack {
  const listed = enclosureOffers(item, base);
  const ungrouped = mediaRssOffers(item, base);
  const others = [
    ...ungrouped,
    ...childrenOf(item, 'media:group').flatMap((group) => mediaRssOffers(group, baseOf(group, base))),
    ...childrenOf(item, 'podcast:alternateenclosure').flatMap((alternate) => alternateOffers(alternate, base)),
    ...contentOffers(item, base),
  ];
  const lacks = new Set<Lack>();
  const usable = new Map<string, { offer: Offer; enclosure: Enclosure }>();
  for (const offer of [...listed, ...others]) {
    const lack = lackOf(offer);
    const url = lack ? undefined : webUrl(offer.written, offer.base);
    if (usable.size === MAX_ENCLOSURES) break;
    if (!url) lacks.add(lack ?? 'bad-enclosure');
    else if (!usable.has(url))
      usable.set(url, { offer, enclosure: { url, type: offer.type, bytes: wholeNumber(offer.length) || undefined } });
  }
  const all = [...usable.values()];
  const [first] = all;
  if (!first) return LACKS.find((lack) => lacks.has(lack)) ?? 'no-enclosure';

  const hasEnclosure = listed.includes(first.offer);
  const best = (hasEnclosure ? undefined : all.find(({ offer }) => offer.isDefault)) ?? first;
  const original = best.offer.language ?? others.find(({ isDefault }) => isDefault)?.language ?? language;
  const ranked = [best, ...all.filter((other) => other !== best && !isTranslation(other.offer, original))];
  const peers = hasEnclosure ? listed : ungrouped;
  return {
    enclosures: ranked.map(({ enclosure }) => enclosure),
    firstUrl: first.enclosure.url,
    parts: countParts(ranked.filter(({ offer }) => peers.includes(offer)).map(({ enclosure }) => enclosure)),
    duration: best.offer.duration,
  };
}
