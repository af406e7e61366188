import fc from 'fast-check';
import { parseBuffer } from 'music-metadata';
import { describe, expect, test } from 'vitest';
import { afterId3, bytes, id3, id3Chapter, id3Frame, jpeg, mp3, noise } from '../../fixtures/mp3.mjs';
import { findBoxes, m4a, samplesOf, textItem } from '../../fixtures/mp4.mjs';
import { ogg, packetsOf } from '../../fixtures/ogg.mjs';
import { Failed } from '../../src/failure/failure.ts';
import { describeImpostor } from '../../src/media/sniff.ts';
import { judgeByStamp } from '../../src/media/stamp.ts';
import { soundOf } from '../support/episodes.ts';
import { property } from '../support/seeds.ts';
import { FIELDS, inspect, LONG_TITLE, tagged } from './tagging.ts';

/** Chapter titles by kind of container, read with no help from the product. */
async function chaptersOf(file) {
  const { format, native } = await parseBuffer(file, undefined, { includeChapters: file[0] === 0x49 });
  if (native.vorbis) return native.vorbis.filter(({ id }) => /^CHAPTER\d+NAME$/.test(id)).map(({ value }) => value);
  if (file[0] === 0x49) return format.chapters.map(({ title }) => title);
  const texts = samplesOf(file)[1]?.map((sample) => sample.toString('utf8', 2, 2 + sample.readUInt16BE()));
  return (
    texts ??
    findBoxes(file, 'chpl')[0]
      .toString()
      .match(/[A-Z][a-z]+/g)
  );
}

const picture = (version) => id3Frame(version, 'APIC', ['\0image/jpeg\0\x03\0', jpeg('theirs', 300)]);
const theirFrames = (version) => [
  id3Frame(version, 'TIT2', '\0Old'),
  id3Frame(version, 'TCOM', '\0Kept'),
  id3Frame(version, 'XYZ1', noise('x', 200)),
  picture(version),
  id3Chapter(version, 'c', 0, 'Theirs', picture(version)),
];
const theirItems = [textItem('©nam', 'Old'), textItem('©wrt', 'Kept')];
const theirComments = ['title=Old', 'COMPOSER=Kept', 'CHAPTER001=00:00:00.000', 'CHAPTER001NAME=Theirs'];

/** By name: the file, and whether it has a composer and chapters of its own. */
const LAYOUTS = {
  'MP3 with no tag': [mp3(1)],
  'MP3 with padding before its audio': [bytes(Buffer.alloc(700), mp3(1))],
  'ID3v2.2': [bytes(id3(2, [id3Frame(2, 'TT2', '\0Old'), id3Frame(2, 'TCM', '\0Kept')]), mp3(1)), true],
  'ID3v2.3': [bytes(id3(3, theirFrames(3), { padding: 100 }), mp3(1)), true, true],
  'ID3v2.3, unsynchronised': [bytes(id3(3, theirFrames(3), { unsynchronised: true }), mp3(1)), true, true],
  'ID3v2.4': [bytes(id3(4, theirFrames(4)), mp3(1)), true, true],
  'ID3v2.4 with plain sizes': [bytes(id3(4, theirFrames(3).slice(0, 4)), mp3(1)), true],
  'M4A with moov first and no udta': [m4a(1)],
  'M4A with moov last': [m4a(1, { moovFirst: false, items: theirItems }), true],
  'M4A with 64-bit offsets': [m4a(1, { wideOffsets: true, items: theirItems }), true],
  'M4A with Nero chapters': [m4a(1, { nero: ['Theirs'], items: theirItems }), true, true],
  'M4A with QuickTime chapters': [m4a(1, { quickTime: ['Theirs'], items: theirItems }), true, true],
  'Ogg Vorbis': [ogg('vorbis', 1)],
  'Ogg Vorbis with chapters': [ogg('vorbis', 1, theirComments), true, true],
  Opus: [ogg('opus', 1)],
  'Opus whose comments span pages': [
    ogg('opus', 1, [...theirComments, `DESCRIPTION=${'x'.repeat(400_000)}`]),
    true,
    true,
  ],
};

describe.each(Object.entries(LAYOUTS))('%s', (_, [file, hasComposer, hasChapters]) => {
  test('gets every field, as another reader sees it', async () => {
    const { common, native } = await parseBuffer(tagged(file));
    expect(common).toMatchObject({
      title: FIELDS.title,
      album: 'Night Radio',
      artist: 'The station',
      year: 2024,
      genre: ['Podcast'],
      track: { no: 7 },
      disk: { no: 2 },
    });
    expect(Buffer.from(common.picture[0].data).equals(FIELDS.cover.bytes)).toBe(true);
    const values = JSON.stringify(
      Object.values(native)
        .flat()
        .filter(({ id }) => !/APIC|covr|PICTURE/.test(id)),
    );
    for (const text of [FIELDS.episodeId, FIELDS.description]) expect(values).toContain(JSON.stringify(text));
    expect(common.composer).toEqual(hasComposer && ['Kept']);
  });

  test('keeps its audio, and its chapters or else gets ours', async () => {
    const result = tagged(file);
    expect(soundOf(result)).toBe(soundOf(file));
    expect(await chaptersOf(result)).toEqual(hasChapters ? ['Theirs'] : ['Anfang', LONG_TITLE]);
  });

  test('is recognised, and comes out the same when tagged again', async () => {
    const once = tagged(file);
    const { episodeId, podcastId, title, album, date } = FIELDS;
    expect(inspect(once)).toMatchObject({ tags: { episodeId, podcastId, title, album, date }, hasChapters: true });
    expect(judgeByStamp(inspect(once)).condition).toBe('whole');
    const twice = tagged(once);
    expect([twice.length, soundOf(twice)]).toEqual([once.length, soundOf(file)]);
  });

  test('is tagged or refused, whatever happens to its headers', () => {
    const edits = fc.array(fc.tuple(fc.integer({ min: -1500, max: 1500 }), fc.nat(255)), {
      minLength: 1,
      maxLength: 4,
    });
    const holds = fc.property(edits, fc.option(fc.nat(2000)), (changes, cut) => {
      const damaged = Buffer.from(file.subarray(0, cut ?? file.length));
      for (const [at, byte] of changes) damaged[at < 0 ? damaged.length + at : at] = byte;
      const { audio, container } = inspect(damaged);
      try {
        const result = tagged(damaged, { ...FIELDS, cover: undefined });
        if (!/ogg|opus/.test(container)) expect(result.includes(damaged.subarray(audio.start, audio.end))).toBe(true);
      } catch (error) {
        if (!(error instanceof Failed)) throw error;
      }
    });
    fc.assert(holds, property);
  });
});

test.each([3, 4])("the publisher's other ID3v2.%i frames stay byte for byte", (version) => {
  const result = tagged(bytes(id3(version, theirFrames(version)), mp3(1), 'TAG', Buffer.alloc(125)));
  expect([result[3], afterId3(result).length]).toEqual([version, mp3(1).length + 128]);
  expect(theirFrames(version).map((frame) => result.includes(frame))).toEqual([false, true, true, true, true]);
});

test('more chapters than one table of contents holds are all kept', async () => {
  const chapters = Array.from({ length: 300 }, (_, index) => ({ startMs: index, title: `C${index}` }));
  const { native } = await parseBuffer(tagged(mp3(1), { ...FIELDS, chapters }));
  const frames = (name) => native['ID3v2.3'].filter(({ id }) => id === name);
  expect([frames('CHAP').length, frames('CTOC').map(({ value }) => value.childElementIds.length)]).toEqual([
    300,
    [2, 255, 45],
  ]);
  expect(await chaptersOf(tagged(m4a(1), { ...FIELDS, chapters }))).toHaveLength(300);
});

test('a corrupt Ogg page stays recognisable as such', () => {
  const file = ogg('opus', 1);
  file[file.length - 1] ^= 1;
  expect(() => packetsOf(tagged(file))).toThrow('wrong checksum');
});

test.each([
  ['fragmented MP4', m4a(1, { fragmented: true }), 'm4a'],
  ['a cut MP4', m4a(1, { moovFirst: false }).subarray(0, 9000), 'm4a'],
  [
    'an ID3 tag that cannot be read to its end',
    bytes(id3(3, [id3Frame(3, 'TIT2', '\0x'), 'junk in the tag']), mp3(1)),
    'mp3',
  ],
  ['an ID3 tag with frames after a stray zero', bytes(id3(3, ['\0', id3Frame(3, 'TIT2', '\0x')]), mp3(1)), 'mp3'],
  ['FLAC behind ID3', bytes(id3(3, []), 'fLaC', noise(1, 100)), 'flac'],
  ['an unknown format', noise(1, 50_000), undefined],
])('%s is not tagged', (_, file, container) => {
  expect(inspect(file)).toMatchObject({ container, canTag: false });
});

test('an error message is told from audio by its bytes', () => {
  const impostors = [
    '',
    '\n<!doctype html>',
    '{"error":1}',
    'Not found',
    '<?xml version="1.0"?><Error/>',
    '#EXTM3U\n',
    Buffer.from('\ufeff<html>', 'utf16le'),
    jpeg(1),
  ];
  for (const body of impostors) expect(describeImpostor(Buffer.from(body), 'audio/mpeg'), String(body)).toBeDefined();
  for (const [file] of Object.values(LAYOUTS)) expect(describeImpostor(file, 'text/html')).toBeUndefined();
});

test.each([
  ['#EXTM3U\n#EXT-X-TARGETDURATION:10\n', 'an HLS stream'],
  ['\ufeff#EXTM3U\r\n#EXT-X-STREAM-INF:BANDWIDTH=1\r\n', 'an HLS stream'],
  ['#EXTM3U\nhttp://radio.test/live\n', 'a streaming playlist'],
  ['[playlist]\nFile1=http://radio.test/live\n', 'a streaming playlist'],
  ['<?xml version="1.0"?>\n<MPD xmlns="urn:mpeg:dash:schema:mpd:2011">', 'a DASH stream'],
  [bytes('d8:announce3:url4:infod6:pieces800:', noise(1, 800)), 'a torrent'],
])('what only points to audio is named (%#)', (body, name) => {
  expect(describeImpostor(Buffer.from(body), 'audio/mpeg')).toBe(name);
});

test.each([{}, { moovFirst: false }, { wideOffsets: true }])(
  'the audio of an M4A is found beside chapter titles that outweigh it: %j',
  (layout) => {
    const original = m4a(1, layout, 1);
    const chapters = Array.from({ length: 200 }, (_, index) => ({ startMs: index, title: LONG_TITLE }));
    const audioOf = (file) => file.subarray(inspect(file).audio.start, inspect(file).audio.end);
    expect(audioOf(tagged(original, { ...FIELDS, chapters })).equals(audioOf(original))).toBe(true);
  },
);
