import { fileNameOf } from '../text/url.js';

/** Each container's extensions, the usual one first. */
const EXTENSIONS = {
  mp3: ['mp3'],
  m4a: ['m4a', 'm4b', 'mp4', 'm4v', 'mov'],
  ogg: ['ogg', 'oga', 'ogv'],
  opus: ['opus', 'ogg', 'oga'],
  aac: ['aac'],
  flac: ['flac'],
  wav: ['wav'],
  aiff: ['aiff', 'aif'],
  webm: ['webm', 'mkv', 'mka'],
  wma: ['wma', 'wmv'],
  avi: ['avi'],
  pdf: ['pdf'],
  epub: ['epub', 'zip'],
} as const satisfies Record<string, readonly string[]>;

export type Container = keyof typeof EXTENSIONS;

const MEDIA_EXTENSIONS: ReadonlySet<string> = new Set(Object.values(EXTENSIONS).flat());

const TYPES: [RegExp, string][] = [
  [/^audio\/(x-)?(mpeg|mp3|mpg)/, 'mp3'],
  [/^audio\/(x-)?(m4a|mp4)/, 'm4a'],
  [/^video\/(mp4|x-m4v)/, 'mp4'],
  [/quicktime/, 'mov'],
  [/ogg|vorbis/, 'ogg'],
];

export function extensionOf(name: string): string {
  return /\.([^./]+)$/.exec(name)?.[1]?.toLowerCase() ?? '';
}

export function isMediaName(name: string): boolean {
  return MEDIA_EXTENSIONS.has(extensionOf(name));
}

/** The best guess before any byte is seen. */
export function extensionFor({ url, type = '' }: { url: string; type?: string }): string {
  const candidates = [
    extensionOf(fileNameOf(url)),
    TYPES.find(([pattern]) => pattern.test(type))?.[1],
    type.replace(/^.*\/(x-)?/, ''),
  ];
  return candidates.find((extension) => extension && MEDIA_EXTENSIONS.has(extension)) ?? 'mp3';
}

/** The extension that a file with this content should have, keeping the given one if it fits. */
export function fittingExtension(container: Container | undefined, given: string): string {
  if (!container) return given;
  const fitting: readonly string[] = EXTENSIONS[container];
  return fitting.includes(given) ? given : EXTENSIONS[container][0];
}
