import { posix } from 'node:path';
import { compareText, oneLine } from '../text/safe.js';
import { type Facts, timeOf } from './ledger.js';
import { folderOf } from './names.js';

/** How every playlist of ours starts, by which one is recognised after the ledger is lost. */
export const PLAYLIST_HEAD = '#EXTM3U\n# Kept by Séance\n';

export type PlaylistOrder = 'date' | 'number';

export interface Track {
  path: string;
  facts: Facts;
}

export function formatPlaylist(path: string, tracks: Track[], order: PlaylistOrder): string {
  const byNumber = (a: Facts, b: Facts) => (a.season ?? 0) - (b.season ?? 0) || (a.number ?? 0) - (b.number ?? 0);
  const sorted = tracks.toSorted(
    ({ facts: a, path: aPath }, { facts: b, path: bPath }) =>
      (order === 'number' && byNumber(a, b)) || timeOf(a) - timeOf(b) || byNumber(a, b) || compareText(aPath, bPath),
  );
  const lines = sorted.map(({ facts, path: trackPath }) => {
    const relative = posix.relative(`/${folderOf(path)}`, `/${trackPath}`);
    // A line that starts with # is a comment or a directive.
    return `#EXTINF:${facts.seconds ?? -1},${oneLine(facts.title)}\n${relative.startsWith('#') ? './' : ''}${relative}\n`;
  });
  return PLAYLIST_HEAD + lines.join('');
}
