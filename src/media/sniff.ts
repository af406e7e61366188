import { latin1 } from '../text/bytes.js';
import { unicodeFormOf } from '../text/unicode.js';
import type { Container } from './formats.js';
import { findMpegFrame } from './id3/mpeg.js';
import type { Picture } from './media.js';

export const SNIFF_BYTES = 512;

const SIGNATURES: [RegExp, Container][] = [
  [/^.{4}(ftyp|moov|mdat|styp|wide)/s, 'm4a'],
  [/^OggS.{24}OpusHead/s, 'opus'],
  [/^OggS/, 'ogg'],
  [/^fLaC/, 'flac'],
  [/^(RIFF|RF64).{4}WAVE/s, 'wav'],
  [/^RIFF.{4}AVI /s, 'avi'],
  [/^FORM.{4}AIF/s, 'aiff'],
  [/^.\x45\xdf\xa3/s, 'webm'],
  [/^\x30\x26\xb2\x75/, 'wma'],
  [/^%PDF-/, 'pdf'],
  [/^PK.{28}mimetype/s, 'epub'],
  [/^\xff[\xf0\xf1\xf8\xf9]/, 'aac'],
];

/** The container that these bytes start, given that any ID3 tag is already behind. */
export function sniffContainer(head: Uint8Array): Container | undefined {
  const text = latin1(head, 0, 64);
  return SIGNATURES.find(([signature]) => signature.test(text))?.[1] ?? (findMpegFrame(head) ? 'mp3' : undefined);
}

export function sniffPicture(head: Uint8Array): Picture['type'] | 'image/gif' | 'image/webp' | undefined {
  const text = latin1(head, 0, 12);
  if (text.startsWith('\xff\xd8\xff')) return 'image/jpeg';
  if (text.startsWith('\x89PNG')) return 'image/png';
  if (/^GIF8[79]a/.test(text)) return 'image/gif';
  return /^RIFF.{4}WEBP/s.test(text) ? 'image/webp' : undefined;
}

function isText(head: Uint8Array): boolean {
  const isControl = (byte: number) => byte < 9 || (byte > 13 && byte < 27) || (byte > 27 && byte < 32);
  return !head.some(isControl);
}

function describeText(text: string): string {
  if (/^#EXT-X-/m.test(text)) return 'an HLS stream';
  return /^\s*(#EXTM3U|\[playlist\])/i.test(text) ? 'a streaming playlist' : 'a text message';
}

/** What a reply is, in words, if its first bytes show that it is no media file. */
export function describeImpostor(bytes: Uint8Array, contentType = ''): string | undefined {
  const head = bytes.subarray(0, SNIFF_BYTES);
  if (head.length === 0) return 'an empty reply';
  const form = unicodeFormOf(head);
  const text = new TextDecoder(form).decode(head);
  if (/^\s*(<\?xml[^>]*>\s*)?<MPD\b/.test(text)) return 'a DASH stream';
  if (/^d\d+:(announce|comment|created by|creation date|info)/.test(text)) return 'a torrent';
  if (/^\s*<[!?a-z]/i.test(text))
    return /^\s*<(\?xml|error)/i.test(text) && !/<html/i.test(text) ? 'an XML message' : 'an HTML web page';
  if (sniffPicture(head)) return 'a picture';
  if ((latin1(head, 0, 3) === 'ID3' && !isText(head)) || sniffContainer(head)) return undefined;
  if (isText(head)) return describeText(text);
  if (head.length < SNIFF_BYTES) return 'a few unknown bytes';
  // Padding may come before the first frame of an MP3, but no page starts with it.
  return head[0] !== 0 && /^text\/|json|xml/i.test(contentType) ? 'an error page' : undefined;
}
