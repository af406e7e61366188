import { childrenOf, urlOf, type XmlElement } from './element.js';

const VIDEO_URL = /\.(mp4|m4v|mov|webm|m3u8)(\?|$)/i;
/** The most that one side may be longer than the other. A thumbnail is often a frame of a video. */
const MAX_STRETCH = { artwork: 1.2, thumbnail: 2 };

function stretchOf({ attributes }: XmlElement): number {
  const [width, height = '1'] = attributes['aspect-ratio']?.split(/[/:]/) ?? [
    attributes.width,
    attributes.height ?? '',
  ];
  const ratio = Number(width) / Number(height);
  return ratio > 0 && Number.isFinite(ratio) ? Math.max(ratio, 1 / ratio) : 1;
}

/** Podcasting 2.0 uses one element for covers, banners, logos and video loops. */
function artworkOf(element: XmlElement): XmlElement[] {
  const square = childrenOf(element, 'podcast:image').filter((image) => stretchOf(image) <= MAX_STRETCH.artwork);
  return [
    ...square.filter(({ attributes }) => /(^|\s)artwork(\s|$)/i.test(attributes.purpose ?? '')),
    ...square.filter(({ attributes }) => !attributes.purpose),
  ];
}

/** The cover of a podcast or an episode. */
export function coverOf(element: XmlElement, base: string | undefined): string | undefined {
  const candidates = [
    ...childrenOf(element, 'itunes:image'),
    ...artworkOf(element),
    ...childrenOf(element, 'media:thumbnail').filter((image) => stretchOf(image) <= MAX_STRETCH.thumbnail),
  ];
  for (const image of candidates) {
    const url = /^(video|audio)\//i.test(image.attributes.type ?? '') ? undefined : urlOf(image, base);
    if (url && !VIDEO_URL.test(url)) return url;
  }
  return undefined;
}
