import type { Transcript } from '../feed/feed.js';
import { extensionOf } from '../media/formats.js';
import { idOf } from '../text/hash.js';
import { fileNameOf } from '../text/url.js';

// Paths are relative to the library, with / on every system.

export const STATE_FOLDER = '.seance';
export const LEDGER_FILE = `${STATE_FOLDER}/ledger.jsonl`;
export const LOCK_FOLDER = `${STATE_FOLDER}/lock`;
export const WORK_FOLDER = `${STATE_FOLDER}/work`;

/** The bytes as the host sent them, whole or in part. */
export function downloadPath(podcastId: string, episodeId: string): string {
  return `${WORK_FOLDER}/${idOf(podcastId, episodeId)}.part`;
}

/** A finished file that waits to be renamed into place. */
export function stagingPath(...owner: string[]): string {
  return `${WORK_FOLDER}/${idOf(...owner)}.new`;
}

const ENDINGS: Record<string, string> = {
  notes: '.notes.txt',
  metadata: '.json',
  chapters: '.chapters.json',
  playlist: '.m3u8',
  'podcast-metadata': '.json',
};

/** Names a sidecar in the ledger and in plans. */
export const SIDECAR_NAME =
  /^(notes|metadata|chapters|cover|playlist|podcast-metadata|transcript(\.[a-z0-9-]{1,8})?\.(vtt|srt|json|html|txt))$/;

/** What follows the stem in a sidecar's name. Players look for subtitles under the bare stem. */
export function sidecarEnding(file: string): string {
  return ENDINGS[file] ?? (/\.(vtt|srt)$/.test(file) ? file.slice('transcript'.length) : `.${file}`);
}

/** Each transcript's URL under its sidecar name. The language is in the name only where a format has several. */
export function transcriptFiles({ transcripts = [] }: { transcripts?: Transcript[] | undefined }): Map<string, string> {
  const files = new Map<string, string>();
  for (const { url, type = '', language = '' } of transcripts) {
    const format =
      /vtt|srt|json|html/.exec(`${type.replace('subrip', 'srt')} ${extensionOf(fileNameOf(url))}`)?.[0] ?? 'txt';
    const tongue = /^[a-z0-9-]{1,8}$/i.test(language) ? language.toLowerCase() : String(files.size + 1);
    const file = [`transcript.${format}`, `transcript.${tongue}.${format}`].find((name) => !files.has(name));
    if (file) files.set(file, url);
  }
  return files;
}
