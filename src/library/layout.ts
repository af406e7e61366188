import { idOf } from '../text/hash.js';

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
