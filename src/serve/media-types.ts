import { extensionOf } from '../media/formats.js';

// Apps go by the names that Apple lists, which are not always those of a general table.
const MEDIA_TYPES = new Map(
  Object.entries({
    mp3: 'audio/mpeg',
    m4a: 'audio/x-m4a',
    m4b: 'audio/x-m4a',
    mp4: 'video/mp4',
    m4v: 'video/x-m4v',
    mov: 'video/quicktime',
    ogg: 'audio/ogg',
    oga: 'audio/ogg',
    opus: 'audio/ogg',
    ogv: 'video/ogg',
    aac: 'audio/aac',
    flac: 'audio/flac',
    wav: 'audio/wav',
    aiff: 'audio/aiff',
    aif: 'audio/aiff',
    webm: 'video/webm',
    mkv: 'video/x-matroska',
    mka: 'audio/x-matroska',
    wma: 'audio/x-ms-wma',
    wmv: 'video/x-ms-wmv',
    avi: 'video/x-msvideo',
    pdf: 'application/pdf',
    epub: 'application/epub+zip',
    jpg: 'image/jpeg',
    jpeg: 'image/jpeg',
    png: 'image/png',
    gif: 'image/gif',
    webp: 'image/webp',
    vtt: 'text/vtt',
    srt: 'application/x-subrip',
    json: 'application/json',
    html: 'text/html',
    txt: 'text/plain',
  }),
);

export function mediaTypeOf(name: string): string {
  return MEDIA_TYPES.get(extensionOf(name)) ?? 'application/octet-stream';
}
