// Tags files in memory, the way a step does on disk.
import { crc32 } from 'node:zlib';
import { expect } from 'vitest';
import { jpeg } from '../../fixtures/mp3.mjs';
import { readMedia } from '../../src/media/inspect.ts';
import { splice } from '../../src/media/splice.ts';
import { Copier } from '../../src/world/copier.ts';

export const LONG_TITLE = 'Ende 日本 '.repeat(15).trim();
export const FIELDS = {
  episodeId: '0123456789abcdef',
  podcastId: 'fedcba9876543210',
  title: 'Café 日本 🎙',
  album: 'Night Radio',
  artist: 'The station',
  date: '2024-03-01',
  episode: 7,
  season: 2,
  genre: 'Podcast',
  description: 'Line one\nline two',
  // Larger than an Ogg page.
  cover: { type: 'image/jpeg', bytes: jpeg('ours', 150_000) },
  chapters: [
    { startMs: 0, title: 'Anfang' },
    { startMs: 250, title: LONG_TITLE },
  ],
};

function readAll(file, reader) {
  let step = reader.next();
  while (!step.done) step = reader.next(Buffer.from(file.subarray(step.value.start, step.value.end)));
  return step.value;
}

export const inspect = (file) => readAll(file, readMedia(file.length));

export function tagged(file, fields = FIELDS) {
  const media = inspect(file);
  const copier = new Copier(media.audio);
  const parts = readAll(file, splice(media, fields)).map((piece) => {
    if (!(piece instanceof Uint8Array))
      return copier.addSource(Buffer.from(file.subarray(piece.start, piece.end)), piece.start, piece);
    copier.addNew(piece);
    return piece;
  });
  const result = Buffer.concat(parts);
  expect(Number.parseInt(copier.result().checksum, 16)).toBe(crc32(result));
  return result;
}
