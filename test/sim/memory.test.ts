import { describe, expect, test } from 'vitest';
import { jpeg } from '../../fixtures/mp3.mjs';
import { randomFrom } from '../support/seeds.ts';
import { LEDGER } from './machine.ts';
import {
  ABOUT,
  COVER,
  endPodcast,
  forgetCache,
  forgetMemory,
  MEMORY,
  memoryFile,
  memoryOf,
  notesOf,
  station,
} from './remembering.ts';
import { expectRest, FIRST } from './synced.ts';

const DAY_MS = 86_400_000;
const NOTES = FIRST.replace('mp3', 'notes.txt');
const touchesOfMemory = ({ world }) =>
  world.trace.filter((line) => line.includes(MEMORY)).map((line) => line.split(' ')[0]);

describe('the library remembers', () => {
  test('what the feed says of the podcast and of each held episode, with one request for the cover', async () => {
    const extra = '<link>https://example.org/1</link><psc:chapters><psc:chapter start="1" title="One"/></psc:chapters>';
    const { machine } = station({ latest: 2, sidecars: ['cover'] }, () => ({ extra }));
    await machine.sync();
    expect(machine.host.asked('/cover')).toHaveLength(1);
    const { podcast, episodes } = await memoryOf(machine);
    expect(podcast).toMatchObject({
      description: 'Stories after dark.',
      language: 'en-gb',
      author: 'The Station',
      explicit: false,
      categories: ['Fiction'],
      cover: 'jpg',
    });
    expect(machine.read(memoryFile(machine, 'jpg'))).toEqual(COVER);
    expect(Object.keys(episodes).sort()).toEqual(['Part 2', 'Part 3']);
    expect(episodes['Part 2']).toMatchObject({
      notes: notesOf(2),
      guid: 'id-2',
      website: 'https://example.org/1',
      chapters: [{ startMs: 1000, title: 'One' }],
    });
  });

  test('the chapters that the feed only links to, with no request of its own', async () => {
    const { machine } = station({ latest: 1 }, () => ({ extra: '<podcast:chapters url="/c.json"/>' }));
    machine.host.file('/c.json', '{"chapters":[{"startTime":0,"title":"Start"}]}');
    await machine.sync();
    expect(machine.host.asked('/c.json')).toHaveLength(1);
    expect((await memoryOf(machine)).episodes['Part 3'].chapters).toEqual([{ startMs: 0, title: 'Start' }]);
  });

  test('edits, but not that a field went blank, and stays small however often they come', async () => {
    const { machine, episodes, list } = station();
    await machine.sync();
    for (let edit = 1; edit <= 9; edit++) {
      list(
        [{ ...episodes[0], notes: `Edit ${edit}` }, { ...episodes[1], notes: undefined }, episodes[2]],
        '<language>de</language>',
      );
      expect((await machine.plan()).summary.steps).toBe(0);
      await machine.sync();
    }
    const memory = await memoryOf(machine);
    expect([memory.episodes['Part 1'].notes, memory.episodes['Part 2'].notes]).toEqual(['Edit 9', notesOf(2)]);
    expect(memory.podcast).toMatchObject({ language: 'de', description: 'Stories after dark.', cover: 'jpg' });
    expect(machine.read(memoryFile(machine, 'jsonl')).toString().trim().split('\n').length).toBeLessThanOrEqual(7);
  });

  test('without being read or written by an idle run, dropped episodes or not', async () => {
    const { machine, episodes, list } = station({ sidecars: true });
    await machine.sync();
    list(episodes.slice(1));
    await machine.sync();
    const ledger = machine.read(LEDGER);
    await machine.sync();
    expect(touchesOfMemory(machine)).toEqual(['list']);
    expect(machine.read(LEDGER)).toEqual(ledger);
    await machine.plan();
    expect(touchesOfMemory(machine)).toEqual([]);
  });

  test('with no more flushes for many episodes than for few', async () => {
    const flushes = [];
    for (const count of [2, 20]) {
      const { machine, list } = station();
      list(machine.host.episodes(count, { notes: 'Notes' }));
      await machine.sync();
      flushes.push(touchesOfMemory(machine).filter((type) => type === 'flush').length);
    }
    expect(flushes[1]).toBe(flushes[0]);
  });

  test('the episodes of a saved plan, with no request for the feed', async () => {
    const { machine, list } = station();
    const plan = await machine.plan();
    list([]);
    await machine.apply(plan);
    expect(machine.host.asked('/feed')).toEqual([]);
    expect((await memoryOf(machine)).episodes['Part 1'].notes).toBe(notesOf(1));
  });

  test('the notes of whatever a run published before it died, though the feed then drops it', async () => {
    const { machine, list } = station({ latest: 1 });
    const deaths = new Map();
    await machine.sync({ beforeStep: ({ disk }) => void deaths.set(disk.version, machine.snapshot()) });
    list([]);
    const late = [...deaths].filter(([, dead]) => dead.paths.length > 0);
    expect(late.length).toBeGreaterThan(5);
    for (const [moment, dead] of late) {
      dead.disk.cutPower(randomFrom(moment));
      if (dead.paths.length === 0) continue;
      await expectRest(dead);
      expect((await memoryOf(dead)).episodes['Part 3'].notes, `at ${moment}`).toBe(notesOf(3));
      expect(dead.read(memoryFile(dead, 'jpg'))).toEqual(COVER);
    }
  });
});

describe('a library with no memory', () => {
  test('is filled from the feed or else the tags, with an empty plan and no file changed', async () => {
    const { machine, episodes, list } = station({}, (number) => ({
      notes: `If a &lt; b &amp;&amp; &lt;T&gt; ${number}`,
    }));
    await machine.sync();
    forgetMemory(machine);
    list(episodes.slice(1));
    const { files } = machine;
    expect((await machine.plan()).summary.steps).toBe(0);
    await expectRest(machine);
    expect(machine.files).toEqual(files);
    const memory = await memoryOf(machine);
    expect(memory.episodes['Part 1']).toEqual({ notes: 'If a &lt; b &amp;&amp; &lt;T> 1', guid: 'id-1' });
    expect(memory.episodes['Part 2'].notes).toBe(episodes[1].notes);
  });

  test('whose host is gone is filled from its sidecars and the picture in its tags', async () => {
    const { machine } = station({ sidecars: ['notes'] });
    await machine.sync();
    forgetMemory(machine);
    endPodcast(machine);
    await machine.sync();
    expect((await memoryOf(machine)).episodes['Part 1'].notes).toMatch(/The end of 1\.$/);
    expect(machine.read(memoryFile(machine, 'jpg'))).toEqual(COVER);
  });

  test('whose host is gone gets its cover sidecar in one sync', async () => {
    const { machine, configure } = station();
    await machine.sync();
    forgetMemory(machine);
    endPodcast(machine);
    configure({ sidecars: ['cover'], paused: true });
    await expectRest(machine);
    expect(machine.read('Night Radio/cover.jpg')).toEqual(COVER);
  });

  test('gets the notes sidecar of a dropped episode in one sync', async () => {
    const { machine, episodes, list, configure } = station();
    await machine.sync();
    forgetMemory(machine);
    list(episodes.slice(1));
    configure({ sidecars: ['notes'] });
    await expectRest(machine);
    expect(machine.read(NOTES).toString()).toMatch(/^Notes on 1/);
  });
});

describe('a damaged memory', () => {
  const damages = {
    deleted: (machine) => machine.delete(MEMORY),
    cut: (machine, path) => machine.put(path, machine.read(path).subarray(0, -20)),
    'without its last line break': (machine, path) => machine.put(path, machine.read(path).subarray(0, -1)),
    'of the wrong types': (machine, path) =>
      machine.put(path, machine.read(path).toString().replaceAll('"notes":', '"notes":7,"x":')),
    garbled: (machine, path) => machine.put(path, Buffer.concat([Buffer.alloc(99), machine.read(path).subarray(50)])),
  };
  test.each(Object.keys(damages))('is mended by the next sync: %s', async (name) => {
    for (const extension of ['jsonl', 'json', 'jpg']) {
      const { machine } = station();
      await machine.sync();
      const memory = await memoryOf(machine);
      damages[name](machine, memoryFile(machine, extension));
      await expectRest(machine);
      expect(await memoryOf(machine)).toEqual(memory);
      expect(machine.read(memoryFile(machine, 'jpg')).equals(COVER)).toBe(true);
    }
  });

  test('keeps the lines that are whole', async () => {
    const { machine, list } = station();
    await machine.sync();
    const path = memoryFile(machine, 'jsonl');
    machine.put(path, machine.read(path).toString().replace('"notes"', '\0'));
    list([]);
    await expectRest(machine);
    const notes = Object.values((await memoryOf(machine)).episodes).map(({ notes }) => /The end/.test(notes));
    expect(notes.sort()).toEqual([false, true, true]);
  });

  test.each(['json', 'jsonl'])(
    'is told from that of a newer version, whose .%s file is left alone',
    async (extension) => {
      const { machine } = station();
      await machine.sync();
      const path = memoryFile(machine, extension);
      machine.put(path, '{"formatVersion":2}\n');
      await expectRest(machine);
      expect(machine.read(path).toString()).toBe('{"formatVersion":2}\n');
      await machine.sync();
      expect(machine.warnings.join()).toMatch(/newer version/);
    },
  );

  test('that cannot be written costs no episode', async () => {
    const { machine } = station();
    const beforeAction = ({ type, path }) => type === 'append' && path.includes(MEMORY) && 'denied';
    expect(await machine.sync({ beforeAction })).toMatchObject({ done: 3, failed: 0 });
    expect(machine.warnings.join()).toMatch(/Could not remember/);
  });

  test('outlives a lost ledger', async () => {
    const { machine, episodes, list } = station();
    await machine.sync();
    list(episodes.slice(1));
    machine.delete(LEDGER);
    forgetCache(machine);
    await expectRest(machine);
    expect((await memoryOf(machine)).episodes['Part 1'].notes).toBe(notesOf(1));
  });
});

describe('the remembered cover', () => {
  test('is replaced when the feed names another', async () => {
    const { machine, episodes, list } = station();
    await machine.sync();
    const png = machine.host.file('/new.png', Buffer.from('\x89PNG and so on', 'latin1'));
    list(episodes, ABOUT.replace('cover.jpg', 'new.png'));
    await expectRest(machine);
    expect([machine.read(memoryFile(machine, 'png')), memoryFile(machine, 'jpg')]).toEqual([png.body, undefined]);
  });

  test.each([
    [404, [1, 0, 0, 0]],
    [503, [1, 1, 0, 1]],
  ])('is not asked for on every run after a %i', async (status, requests) => {
    const { machine, cover } = station({ tags: false });
    cover.status = status;
    const asked = [];
    for (const laterMs of [0, 0, 0, DAY_MS]) {
      machine.nowMs += laterMs;
      expect(await machine.sync()).toMatchObject({ failed: 0 });
      asked.push(machine.host.asked('/cover').length);
    }
    expect(asked).toEqual(requests);
  });

  test('is not taken from a sidecar that the user has replaced', async () => {
    const { machine } = station({ sidecars: ['cover'] });
    await machine.sync();
    forgetMemory(machine);
    machine.put('Night Radio/cover.jpg', jpeg(2));
    await machine.sync();
    expect(machine.read(memoryFile(machine, 'jpg'))).toEqual(COVER);
  });
});

describe('sidecars that are turned on later', () => {
  const extra =
    '<podcast:chapters url="/c.json"/><podcast:transcript url="/t.vtt" type="text/vtt"/><link>https://example.org/1</link>';
  async function syncedStation() {
    const setting = station({}, () => ({ extra }));
    setting.machine.host.file('/c.json', '{"chapters":[{"startTime":0,"title":"Start","url":"https://example.org"}]}');
    setting.machine.host.file('/t.vtt', 'WEBVTT');
    await setting.machine.sync();
    return setting;
  }
  const ALL = {
    sidecars: ['cover', 'transcripts', 'chapters', 'notes', 'metadata', 'podcast-metadata'],
    playlist: true,
  };

  test('are the same for an episode that the feed has dropped', async () => {
    const [listed, dropped] = [await syncedStation(), await syncedStation()];
    dropped.list(dropped.episodes.slice(1));
    await dropped.machine.sync();
    forgetCache(dropped.machine);
    for (const { machine, configure } of [listed, dropped]) {
      configure(ALL);
      await expectRest(machine);
    }
    expect(dropped.machine.read(NOTES).toString()).toMatch(/The end of 1/);
    expect(dropped.machine.files).toEqual(listed.machine.files);
  });

  test.each(['gone', 'paused'])('come from the memory for a podcast that is %s', async (state) => {
    const { machine, configure } = await syncedStation();
    if (state === 'gone') endPodcast(machine);
    configure({ ...ALL, paused: state === 'paused' });
    await machine.sync();
    if (state === 'paused') expect(machine.host.requests).toEqual([]);
    expect(machine.read(NOTES).toString()).toMatch(/The end of 1/);
    expect(JSON.parse(machine.read(FIRST.replace('mp3', 'chapters.json'))).chapters).toMatchObject([
      { title: 'Start' },
    ]);
    expect(JSON.parse(machine.read(FIRST.replace('mp3', 'json')))).toMatchObject({
      guid: 'id-1',
      website: 'https://example.org/1',
    });
    expect(JSON.parse(machine.read('Night Radio/metadata.json'))).toMatchObject({ author: 'The Station' });
    expect(machine.read('Night Radio/cover.jpg')).toEqual(COVER);
    expect(machine.read('Night Radio/Night Radio.m3u8').toString()).toContain('Part 1.mp3');
    expect((await machine.plan()).summary.steps).toBe(0);
  });

  test('are not written again when the feed drops their episode or ends', async () => {
    const { machine, configure, episodes, list } = await syncedStation();
    configure(ALL);
    await machine.sync();
    list(episodes.slice(1));
    expect((await machine.plan()).summary.steps).toBe(0);
    endPodcast(machine);
    expect((await machine.plan()).summary.steps).toBe(0);
  });
});
