import { parseBuffer } from 'music-metadata';
import { describe, expect, test } from 'vitest';
import { bytes, mp3 } from '../../fixtures/mp3.mjs';
import { m4a } from '../../fixtures/mp4.mjs';
import { ogg } from '../../fixtures/ogg.mjs';
import { workOf } from '../support/episodes.ts';
import { LEDGER, LIBRARY, Machine } from './machine.ts';
import { expectRest, FIRST, FOURTH, SECOND, synced, THIRD } from './synced.ts';

describe('the ledger', () => {
  test('opens when it is cut anywhere in a line, and costs no download', async () => {
    const { machine } = await synced();
    const whole = machine.read(LEDGER);
    const lineStarts = [0, ...[...whole.toString('latin1').matchAll(/\n/g)].map(({ index }) => index + 1)];
    for (const length of lineStarts.flatMap((start) => [start - 1, start, start + 9]).filter((cut) => cut >= 0)) {
      machine.put(LEDGER, whole.subarray(0, length));
      expect(workOf(await machine.plan()).join(), `at ${length}`).not.toContain('download');
      if (lineStarts.includes(length)) await expectRest(machine.snapshot());
    }
  });

  test('from a newer version is refused and kept', async () => {
    const { machine } = await synced();
    machine.put(LEDGER, '{"formatVersion":2}\n');
    await expect(machine.sync()).rejects.toMatchObject({
      failure: { message: expect.stringContaining('newer version') },
    });
    expect(machine.read(LEDGER).toString()).toBe('{"formatVersion":2}\n');
  });

  test('is rebuilt whole, though the show was renamed, its guids changed and an episode was dropped', async () => {
    const { machine, episodes } = await synced({ sidecars: ['notes'], playlist: true }, { notes: 'Notes' });
    const { paths } = machine;
    machine.delete('.seance');
    machine.host.feed([episodes[1], { ...episodes[2], guid: 'new' }], { title: 'Renamed' });
    await expectRest(machine);
    expect(machine.paths).toEqual(paths);
    expect(Object.keys(await machine.verify()).sort()).toEqual(paths.toSpliced(1, 1));
  });

  test('is rebuilt by applying an old plan again', async () => {
    const machine = new Machine();
    machine.configure(machine.host.feed(machine.host.episodes(2)));
    const plan = await machine.plan();
    await machine.apply(plan);
    machine.delete('.seance');
    expect(await machine.apply(plan)).toMatchObject({ failed: 0, downloadedBytes: 0 });
    expect(await machine.verify()).toEqual({ [FIRST]: 'intact', [SECOND]: 'intact' });
  });

  test('once lost, lets prune remove only what is plainly ours and unwanted', async () => {
    const { machine, url, episodes } = await synced({}, { extra: '<itunes:season>1</itunes:season>' });
    machine.put('Night Radio/A copy.mp3', machine.read(THIRD));
    machine.put(SECOND, bytes(machine.read(SECOND).toString('latin1').replace('P\0o\0d\0', 'M\0y\0 \0')));
    machine.delete('.seance');
    machine.host.feed([...episodes.slice(1), machine.host.episode(4, { extra: '<itunes:season>2</itunes:season>' })]);
    machine.configure({ url, seasons: 2, prune: true });
    await machine.sync();
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST, SECOND, FOURTH, 'Night Radio/A copy.mp3']);
  });

  test('once lost, hides no truncation and no corrected title', async () => {
    const machine = new Machine();
    const bodies = { mp3: mp3(1), m4a: m4a(2), opus: ogg('opus', 3) };
    const cut = Object.entries(bodies).map(([format, body], index) =>
      machine.host.episode(index + 1, { body, path: `/audio/a.${format}` }),
    );
    const retitled = machine.host.episode(4);
    machine.configure(machine.host.feed([...cut, retitled]));
    await machine.sync();
    const { files, paths } = machine;
    for (const path of paths.slice(0, 3)) machine.put(path, files[path].subarray(0, -2000));
    machine.delete('.seance');
    machine.host.feed([...cut, { ...retitled, title: 'Corrected' }]);
    await machine.sync();
    expect({ ...machine.files, [paths[3]]: files[paths[3]] }).toEqual(files);
    expect((await parseBuffer(machine.read(paths[3]))).common.title).toBe('Corrected');
    await expectRest(machine);
  });

  test('is rebuilt after both the URL and the title have changed', async () => {
    const { machine, episodes } = await synced();
    machine.configure(machine.host.feed(episodes, { path: '/new.xml', title: 'Renamed' }));
    machine.delete('.seance');
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('follows a folder that the user renamed along with `name`', async () => {
    const settings = { deleted: 'skip', sidecars: ['metadata'], prune: true };
    const { machine, url } = await synced(settings);
    for (const [path, content] of Object.entries(machine.files))
      machine.put(path.replace('Night Radio', 'Mine'), content);
    machine.delete('Night Radio');
    machine.configure({ url, name: 'Mine', latest: 2, ...settings });
    await expectRest(machine);
    expect(machine.paths.filter((path) => path.endsWith('.mp3'))).toEqual(
      [SECOND, THIRD].map((path) => path.replace('Night Radio', 'Mine')),
    );
  });

  test.each([
    ['a file under another name', (machine) => machine.read(FIRST), 'Night Radio/favourite.mp3'],
    ['a file that was cut short', (machine) => machine.read(FIRST).subarray(0, 5000), FIRST],
  ])('once lost, does not let prune take %s', async (_, contentOf, path) => {
    const { machine, url } = await synced();
    const content = contentOf(machine);
    for (const gone of [FIRST, '.seance']) machine.delete(gone);
    machine.put(path, content);
    machine.configure({ url, latest: 2, prune: true });
    await expectRest(machine);
    expect(machine.read(path)).toEqual(content);
  });

  test("once lost, gives a podcast none of another's files that lie in its folder and have its guids", async () => {
    const machine = new Machine();
    const urls = ['A', 'B'].map((title) =>
      machine.host.feed(machine.host.episodes(3), { title, path: `/${title}.xml` }),
    );
    machine.configure({ url: urls[0], path: '{date} {title}' });
    await machine.sync();
    const { paths } = machine;
    machine.delete('.seance');
    machine.configure({ url: urls[1], path: '{date} {title}', latest: 1, prune: true });
    await machine.sync();
    expect(machine.paths).toEqual(expect.arrayContaining(paths));
  });

  test('is rebuilt for untagged files by their name', async () => {
    const { machine } = await synced({ tags: false }, { length: 0 });
    machine.delete('.seance');
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('follows a file that the user renamed', async () => {
    const { machine } = await synced();
    machine.disk.rename(`${LIBRARY}/${FIRST}`, `${LIBRARY}/Night Radio/best.mp3`);
    await expectRest(machine);
    expect(machine.paths).toEqual([SECOND, THIRD, 'Night Radio/best.mp3']);
  });
});

describe('damage in the middle of the ledger', () => {
  function zeroLines(machine, word) {
    const lines = machine.read(LEDGER).toString().split('\n');
    machine.put(LEDGER, lines.map((line) => (line.includes(word) ? '\0'.repeat(line.length) : line)).join('\n'));
  }

  test('is made good from the tags, for a dropped episode too, though another run came between', async () => {
    const { machine, episodes } = await synced();
    machine.host.feed(episodes.slice(1));
    await machine.sync();
    zeroLines(machine, 'Part 1');
    await machine.apply({ formatVersion: 1, summary: { bytes: 0 }, podcasts: [] });
    expect(machine.warnings).toEqual([expect.stringContaining('unreadable line')]);
    expect(machine.read(LEDGER).includes('\0')).toBe(false);
    await expectRest(machine);
    expect(Object.keys(await machine.verify()).sort()).toEqual([FIRST, SECOND, THIRD]);
  });

  test('or at its end is made good for a dropped episode', async () => {
    const { machine, episodes } = await synced();
    const text = machine.read(LEDGER).toString();
    const lines = text.split('\n').filter((line) => !line.includes('Part 1'));
    machine.put(LEDGER, `${lines.join('\n')}{"podcast":`);
    machine.host.feed(episodes.slice(1));
    await expectRest(machine);
    expect(Object.keys(await machine.verify()).sort()).toEqual([FIRST, SECOND, THIRD]);
  });

  test.each([
    ['stayed', {}],
    ['was renamed', { title: 'Renamed' }],
    ['moved', { path: '/moved.xml' }],
  ])('makes no duplicates when a podcast that %s loses its own lines', async (_, feed) => {
    const { machine, episodes } = await synced();
    machine.configure(machine.host.feed(episodes, feed));
    await machine.sync();
    zeroLines(machine, '"feed":');
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });
});
