import { dirname } from 'node:path/posix';
import { id3, id3Frame, mp3 } from '../../fixtures/mp3.mjs';
import { checksumOf } from '../../src/text/hash.ts';
import { episodesOf } from '../support/episodes.ts';
import { gpodderLibrary } from '../support/other-tools.ts';

await import('../../src/migrate/load.ts');

/** Writes files under the home folder. */
export function putAtHome({ disk }, files, folder = '') {
  for (const [name, content] of Object.entries(files)) {
    const path = ['/home', folder, name].filter(Boolean).join('/');
    disk.makeFolder(dirname(path), true);
    disk.write(path, content);
  }
  disk.flushAll();
}

export function putGpodder(machine, podcasts) {
  const { tables, files } = gpodderLibrary(podcasts);
  putAtHome(machine, { 'gPodder/Database': JSON.stringify(tables) });
  putAtHome(machine, files, 'gPodder/Downloads');
}

/** Audio that plays for this many seconds, so that no two episodes are alike in size. */
export const audioOf = (seconds, seed = seconds) => mp3(seed, seconds * 16_000);

/** With a publisher's tag. `day` is in March 2024. */
export function titled(title, body, day) {
  const date = day ? [id3Frame(4, 'TDRC', `\0${2024}-03-${String(day).padStart(2, '0')}`)] : [];
  return Buffer.concat([id3(4, [id3Frame(4, 'TIT2', `\0${title}`), ...date]), body]);
}

/** What the plan does, by title: the file that is adopted, or `download`. */
export function sourcesOf(plan) {
  const sourceOf = ({ steps }) => steps.find(({ op }) => op === 'adopt')?.from ?? steps[0].op;
  return Object.fromEntries(episodesOf(plan).map((episode) => [episode.title, sourceOf(episode)]));
}

/** Quicker to compare than the bytes. */
export const fingerprintOf = (files) => Object.entries(files).map(([path, bytes]) => `${path} ${checksumOf(bytes)}`);
