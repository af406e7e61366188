import { parseBuffer } from 'music-metadata';
import { describe, expect, test } from 'vitest';
import { jpeg } from '../../fixtures/mp3.mjs';
import { m4a } from '../../fixtures/mp4.mjs';
import { workOf } from '../support/episodes.ts';
import { LIBRARY, Machine } from './machine.ts';
import { expectRest, FIRST, SECOND, synced } from './synced.ts';

const STEM = FIRST.replace('.mp3', '');
const DAY_MS = 86_400_000;

function withExtras(behaviour) {
  const machine = new Machine();
  const { host } = machine;
  const extras = [
    host.file('/cover.png', jpeg(1), behaviour),
    host.file(
      '/chapters.json',
      '{"chapters":[{"startTime":0,"title":"Start"},{"startTime":0.2,"toc":false}]}',
      behaviour,
    ),
    host.file('/en.vtt', 'WEBVTT', behaviour),
    host.file('/de.vtt', 'WEBVTT de', behaviour),
  ];
  const transcripts = ['en', 'de'].map(
    (language) => `<podcast:transcript url="/${language}.vtt" type="text/vtt" language="${language}"/>`,
  );
  const notes = '<p>See <a href="https://example.org/x">this</a>.</p><script>alert(1)</script>';
  const episode = host.episode(1, { notes, extra: `<podcast:chapters url="/chapters.json"/>${transcripts.join('')}` });
  return { machine, extras, episode, url: host.feed([episode], { extra: '<itunes:image href="/cover.png"/>' }) };
}

describe('sidecars', () => {
  test('turned on later plan only themselves, and move and go with their episode', async () => {
    const { machine, url, episode } = withExtras();
    machine.configure(url);
    await machine.sync();
    machine.configure({ url, sidecars: true });
    expect(workOf(await machine.plan())).toEqual(['Part 1 sidecars: write write write write write']);
    await expectRest(machine);
    const endings = ['.chapters.json', '.de.vtt', '.json', '.mp3', '.notes.txt', '.vtt'];
    expect(machine.paths).toEqual([...endings.map((ending) => STEM + ending), 'Night Radio/cover.jpg']);
    expect(machine.read(`${STEM}.notes.txt`).toString()).toBe('See this (https://example.org/x).\n');
    expect(JSON.parse(machine.read(`${STEM}.json`))).toMatchObject({
      title: 'Part 1',
      guid: 'id-1',
      date: '2024-03-01T12:00:00Z',
    });

    machine.configure({ url, name: 'New', path: '{podcast}/{day}' });
    await expectRest(machine);
    expect(machine.paths).toEqual([...endings.map((ending) => `New/01${ending}`), 'New/cover.jpg']);
    machine.host.feed([episode, machine.host.episode(2)]);
    machine.configure({ url, name: 'New', path: '{podcast}/{day}', latest: 1, prune: true });
    await machine.sync();
    expect(machine.paths).toEqual(['New/02.mp3', 'New/cover.jpg']);
  });

  test.each([[{ status: 404 }], [{ answer: () => ({ body: Buffer.from('<html>Log in</html>') }) }]])(
    'that are missing are warnings, and plans come to rest',
    async (behaviour) => {
      const { machine, url } = withExtras(behaviour);
      machine.configure({ url, sidecars: ['cover', 'chapters', 'transcripts'] });
      expect(await machine.sync()).toMatchObject({ failed: 0 });
      expect(machine.warnings.join()).toMatch(/cover.*chapters.*transcript/);
      expect(machine.paths).toEqual([FIRST]);
      expect((await machine.plan()).summary.steps).toBe(0);
    },
  );

  test('that fail for now are tried on the next run, and then after a day', async () => {
    const { machine, url, extras } = withExtras({ status: 503 });
    machine.configure({ url, sidecars: ['transcripts'] });
    await machine.sync();
    await expectRest(machine);
    for (const extra of extras) extra.status = undefined;
    machine.nowMs += DAY_MS;
    await expectRest(machine);
    const { common, format } = await parseBuffer(machine.read(FIRST), undefined, { includeChapters: true });
    expect([machine.paths.length, common.picture.length, format.chapters.map(({ title }) => title)]).toEqual([
      3,
      1,
      ['Start'],
    ]);
  });

  test("never overwrite the user's files", async () => {
    const { machine, url } = withExtras();
    machine.configure({ url, sidecars: ['cover', 'notes'], playlist: true });
    const plan = await machine.plan();
    const mine = ['Night Radio/cover.jpg', `${STEM}.notes.txt`, 'Night Radio/Night Radio.m3u8'];
    for (const path of mine) machine.put(path, 'mine');
    await machine.apply(plan);
    await expectRest(machine);
    expect(mine.map((path) => machine.read(path).toString())).toEqual(['mine', 'mine', 'mine']);
  });
});

describe('tags', () => {
  test("false keeps the publisher's bytes, and true later needs no download", async () => {
    const { machine, url, episode } = withExtras();
    machine.configure({ url, tags: false });
    await machine.sync();
    expect(machine.read(FIRST)).toEqual(episode.body);
    machine.configure({ url, tags: { cover: false } });
    await expectRest(machine);
    expect((await parseBuffer(machine.read(FIRST))).common).toMatchObject({ title: 'Part 1', album: 'Night Radio' });
    expect(machine.host.asked('/cover')).toEqual([]);
  });

  test('written ahead of a resumed download follow a changed title, or `tags: false`', async () => {
    for (const tags of [true, false]) {
      const machine = new Machine();
      const episode = machine.host.episode(1, { cutAfter: 9000 });
      machine.configure(machine.host.feed([episode]), { network: { retries: 0 } });
      await machine.sync();
      episode.cutAfter = undefined;
      machine.configure({ url: machine.host.feed([{ ...episode, title: 'Changed' }]), tags });
      await machine.sync();
      const [file] = Object.values(machine.files);
      if (tags) expect((await parseBuffer(file)).common.title).toBe('Changed');
      else expect(file).toEqual(episode.body);
    }
  });

  test('skip what cannot be tagged, once, and correct its extension', async () => {
    const machine = new Machine();
    const episode = machine.host.episode(1, { body: m4a(1, { fragmented: true }) });
    machine.configure(machine.host.feed([episode]));
    await machine.sync();
    expect(machine.warnings.join()).toMatch(/fragmented.*\.m4a/);
    expect(machine.files).toEqual({ [`${STEM}.m4a`]: episode.body });
    await expectRest(machine);
  });

  test('that cannot be written cost no audio', async () => {
    const machine = new Machine();
    const episode = machine.host.episode(1, { path: '/audio/1.m4a', body: m4a(1) });
    machine.configure(machine.host.feed([episode]));
    const tamper = (message, { type, to }) =>
      type === 'copy' && to && message.type === 'done'
        ? { id: message.id, type: 'failed', failure: { kind: 'disk-full', path: to } }
        : message;
    expect(await machine.sync({ tamper })).toMatchObject({ done: 1, failed: 0 });
    expect(Object.values(machine.files)).toEqual([episode.body]);
    expect(workOf(await machine.plan())).toEqual(['Part 1 untagged: tag publish']);
  });

  test('share one request for the cover', async () => {
    const { machine } = withExtras();
    machine.configure(machine.host.feed(machine.host.episodes(12), { extra: '<itunes:image href="/cover.png"/>' }));
    await machine.sync();
    expect(machine.host.asked('/cover')).toHaveLength(1);
  });
});

describe('the playlist', () => {
  const PLAYLIST = 'Night Radio/Night Radio.m3u8';
  const tracks = (machine) =>
    machine
      .read(PLAYLIST)
      .toString()
      .split('\n')
      .filter((line) => /^[^#]/.test(line));

  test('lists what is there, oldest first, and is rewritten only when it changes', async () => {
    const { machine, episodes } = await synced({ playlist: true, path: '{podcast}/#{day}/{title}' });
    expect(tracks(machine)).toEqual(['./#01/Part 1.mp3', './#02/Part 2.mp3', './#03/Part 3.mp3']);
    const written = machine.disk.stat(`${LIBRARY}/${PLAYLIST}`);
    const fourth = machine.host.episode(4, { status: 404 });
    machine.host.feed([fourth, ...episodes]);
    await machine.sync();
    expect(machine.disk.stat(`${LIBRARY}/${PLAYLIST}`)).toEqual(written);
    fourth.status = undefined;
    await machine.sync();
    expect(tracks(machine)).toHaveLength(4);
  });

  test('of a serial goes by episode number', async () => {
    const machine = new Machine();
    const episodes = [2, 1].map((number, index) =>
      machine.host.episode(index + 1, { extra: `<itunes:episode>${number}</itunes:episode>` }),
    );
    machine.configure({
      url: machine.host.feed(episodes, { extra: '<itunes:type>serial</itunes:type>' }),
      playlist: true,
    });
    await machine.sync();
    expect(tracks(machine)).toEqual([SECOND, FIRST].map((path) => path.split('/')[1]));
  });
});

test('afterDownload runs again after failing, with no download, and never for old episodes', async () => {
  const { machine, url, episodes } = await synced();
  machine.configure({
    url: machine.host.feed([...episodes, machine.host.episode(4)]),
    afterDownload: ['notify', 'me'],
  });
  machine.commandStatus = 3;
  await machine.sync();
  expect(machine.problems).toMatchObject([{ message: expect.stringContaining('status 3: it broke') }]);
  const plan = await machine.plan();
  expect(workOf(plan)).toEqual(['Part 4 command-due: run']);
  machine.commandStatus = 0;
  await expectRest(machine);
  await machine.apply(plan);
  expect(machine.commands.map(({ argv, env }) => [...argv, env.SEANCE_TITLE])).toEqual(
    Array(2).fill(['notify', 'me', 'Part 4']),
  );
  expect(JSON.stringify(plan)).not.toMatch(new RegExp(`notify|${url}`));
});
