import { extensionFor } from '../media/formats.js';
import { decodeEscapes, fileNameOf } from '../text/url.js';
import type { Enclosure } from './feed.js';

const QUALITY_WORD = /^(hi|lo|high|low|med|medium|[hlm]q|[hs]d|mono|stereo|small|large|mobile|\d+(k|kb|kbps|kbit|p))$/;
const USUAL_BITRATE = /^(24|32|48|56|64|80|96|112|128|160|192|224|256|320)$/;
const DOCUMENT_NAME = /\.(pdf|epub|zip|txt|srt|vtt|json|jpe?g|png)$/i;
const NUMBERED_PART = /(?<![a-z])(?:part|pt|teil|partie|parte)[\W_]?(\d+)/i;

/** The words of an address that say which recording it is, and not at which quality. */
function wordsOf(address: string): string {
  const words = decodeEscapes(address)
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u);
  return words.filter((word) => word && !QUALITY_WORD.test(word) && !USUAL_BITRATE.test(word)).join(' ');
}

function isRecording({ url, type }: Enclosure): boolean {
  return !DOCUMENT_NAME.test(fileNameOf(url)) && (!type || /^(audio|video)\/|ogg|octet-stream/.test(type));
}

/** Whether one is a mirror of the other, or the same at another bitrate. */
function isSameRecording(a: Enclosure, b: Enclosure): boolean {
  if (wordsOf(fileNameOf(a.url)) !== wordsOf(fileNameOf(b.url))) return false;
  const [first, second] = [new URL(a.url), new URL(b.url)];
  if (first.host !== second.host || (a.bytes !== undefined && a.bytes === b.bytes)) return true;
  if (wordsOf(first.pathname) !== wordsOf(second.pathname)) return false;
  // A query picks the file only if the sizes differ; otherwise it is a signature or a tracker.
  return wordsOf(first.search) === wordsOf(second.search) || !a.bytes || !b.bytes;
}

/** How many different recordings an item's enclosures hold, if more than one. */
export function countParts(enclosures: Enclosure[]): number | undefined {
  if (enclosures.length < 2) return undefined;
  const playable = enclosures.filter(isRecording);
  const byFormat = new Map<string, Enclosure[]>();
  for (const enclosure of playable) {
    const format = extensionFor(enclosure);
    const recordings = byFormat.get(format) ?? [];
    if (!recordings.some((other) => isSameRecording(other, enclosure))) recordings.push(enclosure);
    byFormat.set(format, recordings);
  }
  const numbers = new Set(playable.flatMap(({ url }) => NUMBERED_PART.exec(fileNameOf(url))?.[1] ?? []).map(Number));
  const parts = Math.max(numbers.size, ...Array.from(byFormat.values(), ({ length }) => length));
  return parts > 1 ? parts : undefined;
}
