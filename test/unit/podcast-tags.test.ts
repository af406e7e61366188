import { readFileSync } from 'node:fs';
import { parseBuffer } from 'music-metadata';
import { describe, expect, test } from 'vitest';
import { bytes, id3, id3Frame, jpeg, mp3, u32 } from '../../fixtures/mp3.mjs';
import { m4a, textItem } from '../../fixtures/mp4.mjs';
import { ogg } from '../../fixtures/ogg.mjs';
import { judgeByStamp } from '../../src/media/stamp.ts';
import { FIELDS, inspect, tagged } from './tagging.ts';

const PODCAST = {
  ...FIELDS,
  albumArtist: 'Night Radio Åland',
  subtitle: 'A short line',
  language: 'de-AT',
  episodeType: 'bonus',
  podcastType: 'serial',
  guid: 'urn:épisode:7',
  feedUrl: 'https://pod.test/feed.xml?token=abc',
};
const FILES = { MP3: mp3(1), 'MP3 with ID3v2.4': bytes(id3(4, []), mp3(1)), M4A: m4a(1), Opus: ogg('opus', 1) };

async function nativeTags(file) {
  const { native } = await parseBuffer(file);
  const tags = Object.values(native).flat();
  return Object.fromEntries(tags.map(({ id, value }) => [id.replace(/^.*:/, '').toLowerCase(), value]));
}

const picturesOf = async (file) => (await parseBuffer(file)).common.picture.map(({ data }) => Buffer.from(data));

describe.each(Object.entries(FILES))('%s', (name, file) => {
  test('gets the fields that players group by, and no release date', async () => {
    const result = tagged(file, PODCAST);
    const { common } = await parseBuffer(result);
    expect(common).toMatchObject({
      albumartist: PODCAST.albumArtist,
      subtitle: [PODCAST.subtitle],
      language: name.startsWith('MP3') ? 'deu' : 'de-AT',
    });
    const native = await nativeTags(result);
    expect(native).toMatchObject({ 'episode-type': 'bonus', 'podcast-type': 'serial' });
    expect(native).not.toHaveProperty('tdrl');
    const { albumArtist, description, guid, feedUrl } = PODCAST;
    expect(inspect(result).tags).toMatchObject({ albumArtist, description, guid, feedUrl });
  });

  test('loses its addresses once the feed is private, and keeps what else is not given', () => {
    const { episodeId, podcastId, title } = PODCAST;
    const result = tagged(tagged(file, PODCAST), { episodeId, podcastId, title });
    expect(result.includes('token=abc')).toBe(false);
    expect(inspect(result).tags).toMatchObject({ guid: undefined, description: PODCAST.description });
  });

  test('gets a new cover in place of our last one', async () => {
    const cover = { type: 'image/jpeg', bytes: jpeg('new') };
    expect(await picturesOf(tagged(tagged(file), { ...FIELDS, cover }))).toEqual([cover.bytes]);
  });

  test('has track 2 for episode 2.5', async () => {
    const result = tagged(file, { ...FIELDS, episode: 2.5 });
    expect([(await parseBuffer(result)).common.track.no, inspect(result).tags.episode]).toEqual([2, 2]);
  });
});

test('iTunes can tell a podcast', async () => {
  const { guid, feedUrl, description } = PODCAST;
  const inMp3 = tagged(mp3(1), PODCAST);
  expect(await nativeTags(inMp3)).toMatchObject({ tgid: guid, tdes: description, wfed: feedUrl });
  expect(inMp3.includes(id3Frame(3, 'PCST', u32(0)))).toBe(true);
  expect(await nativeTags(tagged(m4a(1), PODCAST))).toMatchObject({ pcst: 1, stik: 21, egid: guid, purl: feedUrl });
});

test("a cover's description is Latin-1, also where an older version wrote the same cover in UTF-16", async () => {
  const label = Buffer.from('\ufeffCover (Seance)\0', 'utf16le');
  const old = bytes(id3(3, [id3Frame(3, 'APIC', ['\x01image/jpeg\0\x03', label, FIELDS.cover.bytes])]), mp3(1));
  const result = tagged(old);
  expect(result.includes(bytes('\0image/jpeg\0\x03Cover (Seance)\0\xff\xd8'))).toBe(true);
  expect(await picturesOf(result)).toHaveLength(1);
});

test.each(['2024-03-01 Part 1.mp3', '2024-03-02 Part 2.m4a', '2024-03-03 Part 3.opus'])(
  'the stamp that version 0.1 put in %s still verifies',
  (name) => {
    const file = readFileSync(new URL(`../../fixtures/format-1/library/Night Radio/${name}`, import.meta.url));
    expect(judgeByStamp(inspect(file)).condition).toBe('whole');
  },
);

test.each([3, 4])("byte offsets in a publisher's ID3v2.%i chapter give way to its times", (version) => {
  const chapter = (...offsets) =>
    id3Frame(version, 'CHAP', ['c\0', u32(0, 500, ...offsets), id3Frame(version, 'TIT2', '\0Theirs')]);
  const result = tagged(bytes(id3(version, [chapter(60, 8000)]), mp3(1)));
  expect(result.includes(chapter(0xffffffff, 0xffffffff))).toBe(true);
});

test("another tool's guid and description are found", () => {
  const frames = [
    id3Frame(3, 'TGID', '\0theirs'),
    id3Frame(3, 'WFED', 'https://pod.test/feed'),
    id3Frame(3, 'COMM', '\0engiTunNORM\0 0000'),
    id3Frame(3, 'COMM', '\0eng\0About it'),
  ];
  const items = [textItem('egid', 'theirs'), textItem('purl', 'https://pod.test/feed'), textItem('©cmt', 'About it')];
  for (const file of [bytes(id3(3, frames), mp3(1)), m4a(1, { items })])
    expect(inspect(file).tags).toMatchObject({
      guid: 'theirs',
      feedUrl: 'https://pod.test/feed',
      description: 'About it',
    });
});

test.each([
  ['MP3', mp3(1, 160_000), 10],
  ['M4A', m4a(1, {}, 43), 20],
  ['Opus', ogg('opus', 1, [], 100), 6],
  ['Vorbis', ogg('vorbis', 1, [], 100), 7],
])('the headers of %s tell how long it plays', (_, file, seconds) => {
  expect([inspect(file).seconds, inspect(tagged(file)).seconds]).toEqual([seconds, seconds]);
});
