import { checksumOf } from '../text/hash.js';
import type { FoundTags, Inspection } from './media.js';

// A tag says how its file was when we wrote it, so that without the ledger a cut or edited file is still told apart.

const SIZE_DIGITS = 12;

export interface Stamp {
  size: number;
  audioStart: number;
}

function sealOf({ title, album, artist, date, genre }: FoundTags): string {
  return checksumOf([title, album, artist, date, genre].join('\n'));
}

/** Always the same length, so that a stamp can state the size of the file that it is in. */
export function formatStamp({ size, audioStart }: Stamp, fields: FoundTags): string {
  return [...[size, audioStart].map((bytes) => String(bytes).padStart(SIZE_DIGITS, '0')), sealOf(fields)].join(' ');
}

/** What a file's own stamp shows of it, and the size that it had. */
export function judgeByStamp({ tags, audio, size }: Inspection): {
  condition: 'whole' | 'truncated' | 'edited';
  size: number;
} {
  const [written, audioStart, seal] = tags.stamp?.split(' ') ?? [];
  if (seal === sealOf(tags) && size === Number(written)) return { condition: 'whole', size };
  const isCut = seal === sealOf(tags) && size < Number(written) && audio.start === Number(audioStart);
  return isCut ? { condition: 'truncated', size: Number(written) } : { condition: 'edited', size };
}
