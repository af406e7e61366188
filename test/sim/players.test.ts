import { parseBuffer } from 'music-metadata';
import { describe, expect, test } from 'vitest';
import { jpeg } from '../../fixtures/mp3.mjs';
import { m4a } from '../../fixtures/mp4.mjs';
import { ogg } from '../../fixtures/ogg.mjs';
import { episodesOf, soundsIn } from '../support/episodes.ts';
import { LEDGER, LIBRARY } from './machine.ts';
import { ABOUT, COVER, endPodcast, forgetMemory, station, syncWith } from './remembering.ts';
import { expectRest, FIRST, SECOND, THIRD } from './synced.ts';

const tagOf = async (machine, path) => (await parseBuffer(machine.read(path))).common;
const retagged = async (machine) => episodesOf(await machine.plan({ retag: true })).map(({ title }) => title);
const FORMATS = [{}, { path: '/audio/2.m4a', body: m4a(2) }, { path: '/audio/3.opus', body: ogg('opus', 3) }];

async function expectRetagRests(machine) {
  const sounds = soundsIn(machine.files);
  await syncWith(machine, { retag: true });
  expect(machine.host.asked('/audio/')).toEqual([]);
  expect(soundsIn(machine.files)).toEqual(sounds);
  expect(await retagged(machine)).toEqual([]);
  expect((await machine.plan()).summary.steps).toBe(0);
}

describe('the album artist', () => {
  const guest = (number) => ({ extra: `<itunes:author>Guest ${number}</itunes:author>` });

  test("is the podcast's author, whoever the guest is", async () => {
    const { machine, url } = station({}, guest);
    await machine.sync();
    expect(await tagOf(machine, SECOND)).toMatchObject({
      artist: 'Guest 2',
      albumartist: 'The Station',
      podcastId: 'id-2',
      podcasturl: url,
    });
  });

  test("is the podcast's name where the feed names no author", async () => {
    const { machine, episodes, list } = station({}, guest);
    list(episodes, '');
    await machine.sync();
    expect(await tagOf(machine, SECOND)).toMatchObject({ artist: 'Guest 2', albumartist: 'Night Radio' });
  });
});

describe('--retag', () => {
  test.each([false, true])('plans exactly the files whose tag differs (private: %s)', async (isPrivate) => {
    const { machine, episodes, list } = station({ private: isPrivate });
    await machine.sync();
    expect(await retagged(machine)).toEqual([]);
    const [first, second, third] = episodes;
    list([first, { ...second, notes: 'Corrected' }, { ...third, notes: `${third.notes} Past the end of a tag.` }]);
    expect((await machine.plan()).summary.steps).toBe(0);
    expect(await retagged(machine)).toEqual(['Part 2']);
    await expectRetagRests(machine);
    expect((await tagOf(machine, SECOND)).comment).toMatchObject([{ text: 'Corrected' }]);
  });

  test('follows a change of name, in the same sync as the move or later', async () => {
    for (const movesFirst of [false, true]) {
      const { machine, configure } = station({}, (number) => FORMATS[number - 1]);
      await machine.sync();
      configure({ name: 'New' });
      if (movesFirst) await expectRest(machine);
      expect(await retagged(machine)).toHaveLength(3);
      await expectRetagRests(machine);
      for (const path of machine.paths) expect((await tagOf(machine, path)).album).toBe('New');
    }
  });

  test('replaces a cover that the feed has changed', async () => {
    const { machine, episodes, list } = station();
    await machine.sync();
    const { body } = machine.host.file('/new.jpg', jpeg(2));
    list(episodes, ABOUT.replace('cover.jpg', 'new.jpg'));
    await expectRetagRests(machine);
    expect((await tagOf(machine, FIRST)).picture.map(({ data }) => Buffer.from(data))).toEqual([body]);
  });

  test.each(['dropped', 'gone', 'paused'])('gives the same tag when the episode is %s', async (state) => {
    const extra = '<itunes:subtitle>Sub</itunes:subtitle><itunes:image href="/own.jpg"/>';
    const [listed, other] = [station({}, () => ({ extra })), station({}, () => ({ extra }))];
    for (const { machine } of [listed, other]) {
      machine.host.file('/own.jpg', jpeg(3));
      await machine.sync();
    }
    if (state === 'dropped') other.list(other.episodes.slice(1));
    if (state === 'gone') endPodcast(other.machine);
    other.configure({ paused: state === 'paused' });
    expect(await retagged(other.machine)).toEqual([]);
    listed.configure({ name: 'New' });
    other.configure({ name: 'New', paused: state === 'paused' });
    await expectRetagRests(listed.machine);
    await expectRetagRests(other.machine);
    if (state === 'paused') expect(other.machine.host.requests).toEqual([]);
    const path = FIRST.replace('Night Radio', 'New');
    expect(await tagOf(other.machine, path)).toEqual(await tagOf(listed.machine, path));
  });

  test('gives an untagged episode of a podcast that is gone its notes and cover', async () => {
    const { machine, configure } = station({ tags: false });
    await machine.sync();
    endPodcast(machine);
    configure({ tags: true });
    await expectRetagRests(machine);
    const { comment, picture, albumartist } = await tagOf(machine, FIRST);
    expect([comment[0].text.slice(0, 10), Buffer.from(picture[0].data), albumartist]).toEqual([
      'Notes on 1',
      COVER,
      'The Station',
    ]);
  });

  test('goes by the tags themselves after the ledger was lost', async () => {
    const { machine, episodes, list } = station({}, (number) => FORMATS[number - 1]);
    await machine.sync();
    machine.delete(LEDGER);
    await expectRest(machine);
    expect(await retagged(machine)).toEqual([]);
    list([episodes[0], { ...episodes[1], notes: 'Corrected' }, episodes[2]]);
    expect(await retagged(machine)).toEqual(['Part 2']);
    await expectRetagRests(machine);
  });

  test('keeps the description of a dropped episode that is not yet remembered', async () => {
    const { machine, episodes, list, configure } = station();
    await machine.sync();
    const { comment } = await tagOf(machine, FIRST);
    forgetMemory(machine);
    list(episodes.slice(1));
    configure({ name: 'New' });
    await expectRetagRests(machine);
    expect(await tagOf(machine, FIRST.replace('Night Radio', 'New'))).toMatchObject({ comment, podcastId: 'id-1' });
  });

  test('leaves alone a file that the user changed, also after the plan was made', async () => {
    const { machine, episodes, list } = station();
    await machine.sync();
    list(episodes, ABOUT.replace('The Station', 'Another'));
    const edit = (path) => machine.put(path, Buffer.concat([machine.read(path), Buffer.from('mine')]));
    edit(FIRST);
    machine.put(THIRD, Buffer.from(machine.read(THIRD)).fill(7, machine.read(THIRD).length - 9));
    const plan = await machine.plan({ retag: true });
    expect(episodesOf(plan).map(({ title }) => title)).toEqual(['Part 2']);
    edit(SECOND);
    const { files } = machine;
    await machine.apply(plan);
    expect(machine.files).toEqual(files);
  });

  test('touches no file of a podcast with tags off', async () => {
    const { machine } = station({ tags: false });
    await machine.sync();
    expect(await retagged(machine)).toEqual([]);
  });
});

describe('fileTime: published', () => {
  const timesOf = (machine) => machine.paths.map((path) => machine.disk.stat(`${LIBRARY}/${path}`).modifiedMs);

  test.each([true, false])("gives each file its episode's date (tags: %s)", async (tags) => {
    const { machine, episodes } = station({ fileTime: 'published', tags }, (number) => FORMATS[number - 1]);
    await machine.sync();
    expect(timesOf(machine)).toEqual(episodes.map(({ date }) => Date.parse(date)));
    await expectRest(machine);
    expect(Object.values(await machine.verify())).toEqual(['intact', 'intact', 'intact']);
  });

  test('lasts through a retag, and leaves an undated file the time of its download', async () => {
    const { machine, episodes, configure } = station({ fileTime: 'published' }, (number) =>
      number === 3 ? { date: undefined } : {},
    );
    const startMs = machine.disk.clock;
    await machine.sync();
    configure({ name: 'New' });
    await expectRetagRests(machine);
    const [first, second, undated] = timesOf(machine);
    expect([first, second]).toEqual(episodes.slice(0, 2).map(({ date }) => Date.parse(date)));
    expect(undated).toBeGreaterThanOrEqual(startMs);
    expect(undated).toBeLessThan(machine.disk.clock);
  });
});

describe('podcast-metadata', () => {
  const PATH = 'Night Radio/metadata.json';

  test('is not among `sidecars: true`', async () => {
    const { machine } = station({ sidecars: true });
    await machine.sync();
    expect(machine.paths).not.toContain(PATH);
  });

  test("has Audiobookshelf's keys, and follows the feed and the name", async () => {
    const { machine, url, episodes, list, configure } = station({ sidecars: ['podcast-metadata'] });
    await machine.sync();
    expect(JSON.parse(machine.read(PATH))).toEqual({
      title: 'Night Radio',
      author: 'The Station',
      description: 'Stories after dark.',
      genres: ['Fiction'],
      feedURL: url,
      imageURL: 'http://pod.test/cover.jpg',
      language: 'en-gb',
      explicit: false,
      podcastType: 'episodic',
    });
    list(episodes, `${ABOUT}<itunes:type>serial</itunes:type>`);
    await expectRest(machine);
    expect(JSON.parse(machine.read(PATH)).podcastType).toBe('serial');
    configure({ name: 'New' });
    await expectRest(machine);
    expect(JSON.parse(machine.read('New/metadata.json')).title).toBe('New');
    expect(machine.paths).not.toContain(PATH);
  });

  test('is named after a podcast with no folder of its own', async () => {
    const { machine } = station({ sidecars: ['podcast-metadata'], path: '{title}' });
    await machine.sync();
    expect(machine.paths).toContain('Night Radio.metadata.json');
  });

  test.each(['before', 'after'])("never replaces Audiobookshelf's own, written %s ours", async (when) => {
    const { machine, episodes, list } = station({ sidecars: ['podcast-metadata'] });
    if (when === 'before') machine.put(PATH, '{}');
    await machine.sync();
    machine.put(PATH, '{}');
    list(episodes, '<language>de</language>');
    await expectRest(machine);
    expect(machine.read(PATH).toString()).toBe('{}');
  });
});

describe('a title with # or %', () => {
  const TITLES = ['#12 Guest', '100%', '50%25 off'];
  const titled = (number) => ({ title: TITLES[number - 1] });

  test('is found from its playlist line, read as a URI or as a path', async () => {
    const { machine } = station(
      { playlist: true, name: 'C# 100%', path: '{podcast}/{title}/{podcast} {title}' },
      titled,
    );
    await machine.sync();
    const text = machine.read('C# 100%/C# 100%.m3u8').toString();
    const lines = text.split('\n').filter((line) => /^[^#]/.test(line));
    expect(lines).toHaveLength(3);
    for (const [index, line] of lines.entries()) {
      expect(decodeURIComponent(new URL(line, 'file:///').pathname)).toBe(`/${line}`);
      expect((await tagOf(machine, `C# 100%/${line}`)).title).toBe(TITLES[index]);
    }
  });

  test.each([true, false])(
    'keeps the name that version 0.1 gave it, even if the ledger is lost (tags: %s)',
    async (tags) => {
      const { machine } = station({ tags }, titled);
      await machine.sync();
      const asBefore = (text) => text.replaceAll('＃', '#').replaceAll('％', '%');
      for (const [path, bytes] of Object.entries(machine.files)) {
        machine.put(asBefore(path), bytes);
        machine.delete(path);
      }
      machine.put(LEDGER, asBefore(machine.read(LEDGER).toString()));
      const { files } = machine;
      expect((await machine.plan()).summary.steps).toBe(0);
      machine.delete(LEDGER);
      await expectRest(machine);
      expect(machine.files).toEqual(files);
      if (tags) expect(machine.read(LEDGER).toString()).not.toContain('"edited"');
    },
  );
});
