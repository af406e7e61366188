import { oneLine } from '../text/safe.js';

const MAX_NAME_BYTES = 255;
/** Leaves room for the longest sidecar ending after a stem. */
export const MAX_STEM_BYTES = 224;

const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d\xb9\xb2\xb3])(?= *(\.|$))/i;

function cutToBytes(text: string, maxBytes: number): string {
  if (Buffer.byteLength(text) <= maxBytes) return text;
  let kept = '';
  for (const { segment } of new Intl.Segmenter('en').segment(text)) {
    if (Buffer.byteLength(kept + segment) > maxBytes) break;
    kept += segment;
  }
  return kept;
}

/** One file or folder name that is valid on Linux, macOS, Windows and exFAT alike. It may be empty. */
export function safeName(text: string, maxBytes = MAX_NAME_BYTES): string {
  const allowed = oneLine(text)
    .replace(/\s*: /g, ' - ')
    .replace(/[/\\|:]/g, '-')
    .replace(/"/g, "'")
    .replace(/[*?<>]/g, '');
  const name = oneLine(allowed)
    .normalize('NFC')
    .replace(/^(?:[.\s]|-(?=[\s.]))+/, '');
  // One byte is kept free for the mark on a reserved name.
  return cutToBytes(name, maxBytes - 1)
    .replace(/[.\s]+$/, '')
    .replace(RESERVED_ON_WINDOWS, '$1_');
}

/** Names that fold to the same text are one name on some disk. */
export function fold(name: string): string {
  return name.normalize('NFC').toUpperCase().toLowerCase();
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function inFolder(folder: string, name: string): string {
  return folder ? `${folder}/${name}` : name;
}

export function stemOf(path: string): string {
  return path.replace(/\.[^./]+$/, '');
}

/** Whether a path stays inside the library on every system, and clear of hidden files, its own state among them. */
export function isLibraryPath(path: string): boolean {
  if (/^[a-z]:|[\\\p{Cc}]/iu.test(path)) return false;
  return path
    .split('/')
    .every((name) => name.trim() !== '' && !name.startsWith('.') && Buffer.byteLength(name) <= MAX_NAME_BYTES);
}
