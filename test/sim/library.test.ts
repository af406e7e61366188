import { parseBuffer } from 'music-metadata';
import { describe, expect, test } from 'vitest';
import { afterId3, bytes, id3, id3Frame, mp3 } from '../../fixtures/mp3.mjs';
import { m4a } from '../../fixtures/mp4.mjs';
import { ogg } from '../../fixtures/ogg.mjs';
import { episodesOf, soundsIn, soundsOf, workOf } from '../support/episodes.ts';
import { LEDGER, LIBRARY, Machine } from './machine.ts';
import { expectRest, FIRST, SECOND, synced, THIRD } from './synced.ts';

const retagged = (file) => bytes(id3(3, [id3Frame(3, 'TIT2', '\0My own title')]), afterId3(file));

describe('selection', () => {
  const itunes = (season, type, duration) =>
    `<itunes:season>${season}</itunes:season><itunes:episodeType>${type}</itunes:episodeType><itunes:duration>${duration}</itunes:duration>`;

  test.each([
    [{ latest: 2 }, [3, 4], { latest: 2 }],
    [{ since: '2024-03-02', until: '2024-03-03' }, [2, 3], { since: 1, until: 1 }],
    [{ since: '90d' }, [3, 4], { since: 2 }],
    [{ until: '90d' }, [1, 2], { until: 2 }],
    [{ match: 'part [123]', exclude: ['2$'] }, [1, 3], { match: 1, exclude: 1 }],
    [{ seasons: 2 }, [3], { seasons: 3 }],
    [{ types: ['full'] }, [3, 4], { types: 2 }],
    [{ minDuration: '5m' }, [2, 3, 4], { minDuration: 1 }],
    [{ types: ['trailer', 'bonus'], latest: 1 }, [2], { types: 2, latest: 1 }],
  ])('%j', async (settings, wanted, leftOut) => {
    const machine = new Machine();
    const extras = [itunes(1, 'trailer', '1:30'), itunes(1, 'Bonus', '300'), itunes(2, 'full', '1:00:00'), ''];
    const [a, b, c, d] = extras.map((extra, index) => machine.host.episode(index + 1, { extra }));
    machine.configure(machine.host.feed([b, d, a, c]), { defaults: settings });
    const [podcast] = (await machine.plan()).podcasts;
    expect(podcast.episodes.map(({ title }) => title)).toEqual(wanted.map((number) => `Part ${number}`));
    expect(podcast.leftOut).toEqual(leftOut);
  });
});

describe('moves', () => {
  test('a new name moves files, and the emptied folders go', async () => {
    const { machine, url } = await synced({ path: '{podcast}/{year}/{month}/{title}' });
    machine.configure({ url, name: 'Late', path: '{podcast}/S{season:2}E{episode:03} {title}' });
    expect(workOf(await machine.plan())).toEqual([1, 2, 3].map((number) => `Part ${number} relocated: move`));
    await expectRest(machine);
    expect(machine.paths[0]).toBe('Late/S00E000 Part 1.mp3');
    expect(machine.emptyFolders).toEqual([]);
  });

  test('two podcasts swap names', async () => {
    const machine = new Machine();
    const episodes = ['a', 'b'].map((name) => machine.host.episode(1, { path: `/audio/${name}.mp3`, body: mp3(name) }));
    const [a, b] = episodes.map((episode, index) => machine.host.feed([episode], { path: `/${index}.xml` }));
    machine.configure(
      [
        { url: a, name: 'One' },
        { url: b, name: 'Two' },
      ],
      { defaults: { playlist: true } },
    );
    await machine.sync();
    machine.configure(
      [
        { url: a, name: 'Two' },
        { url: b, name: 'One' },
      ],
      { defaults: { playlist: true } },
    );
    await expectRest(machine);
    expect(machine.paths).toEqual([
      'One/2024-03-01 Part 1.mp3',
      'One/One.m3u8',
      'Two/2024-03-01 Part 1.mp3',
      'Two/Two.m3u8',
    ]);
    expect(afterId3(machine.read('Two/2024-03-01 Part 1.mp3'))).toEqual(episodes[0].body);
  });

  test("never land on somebody else's file", async () => {
    const { machine, url } = await synced();
    machine.put('Night Radio/part 1.MP3', 'mine');
    machine.configure({ url, path: '{podcast}/{title}' });
    await expectRest(machine);
    expect(machine.paths.join()).toMatch(/Part 1 \[\w{6}\]\.mp3,.*Part 2\.mp3.*part 1\.MP3/);
  });

  test('take along episodes that the feed has dropped', async () => {
    const { machine, url, episodes } = await synced();
    machine.host.feed(episodes.slice(2));
    machine.configure({ url, path: '{title}' });
    await expectRest(machine);
    expect(machine.paths).toEqual(['Part 1.mp3', 'Part 2.mp3', 'Part 3.mp3']);
  });
});

describe('prune', () => {
  test.each([
    ['shrunken', (host, episodes) => host.feed(episodes.slice(0, 1))],
    ['empty', (host) => host.feed([])],
    ['failing', (host) => host.feed([], { status: 404 })],
  ])('removes nothing when the feed is %s', async (_, change) => {
    const { machine, episodes } = await synced({ latest: 3, prune: true });
    change(machine.host, episodes);
    await machine.sync();
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('removes nothing when the feed stops giving dates and seasons', async () => {
    const { machine, episodes } = await synced(
      { latest: 2, seasons: 1, prune: true },
      { extra: '<itunes:season>1</itunes:season>' },
    );
    machine.host.feed(episodes.map((episode) => ({ ...episode, date: undefined, extra: '' })));
    await expectRest(machine);
    expect(machine.paths).toEqual([SECOND, THIRD]);
  });

  test('keeps an old episode for each replacement that is not in', async () => {
    const { machine, episodes } = await synced({ latest: 3, prune: true });
    const [fourth, fifth] = [machine.host.episode(4), machine.host.episode(5, { status: 404 })];
    machine.host.feed([...episodes, fourth, fifth]);
    await machine.sync();
    expect(soundsIn(machine.files)).toEqual(soundsOf([...episodes.slice(1), fourth]));
  });

  test('waits for replacements that were filtered out of the plan', async () => {
    const { machine, episodes } = await synced({ latest: 3, prune: true });
    machine.host.feed([...episodes, machine.host.episode(4)]);
    const plan = await machine.plan();
    plan.podcasts[0].episodes = episodesOf(plan).filter(({ reason }) => reason === 'unwanted');
    await machine.apply(plan);
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('spares files that were changed, even at the same size', async () => {
    const { machine, url } = await synced();
    machine.put(FIRST, retagged(machine.read(FIRST)));
    machine.put(SECOND, bytes(machine.read(SECOND).subarray(0, -1), '!'));
    machine.put(THIRD, machine.read(THIRD));
    machine.configure({ url, latest: 0, prune: true });
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST, SECOND]);
  });

  test('checks again when applying, and spares a copy that the user kept', async () => {
    const { machine, url, episodes } = await synced();
    machine.put('Night Radio/favourite.mp3', machine.read(FIRST));
    machine.configure({ url, latest: 1, prune: true });
    const plan = await machine.plan();
    machine.put(SECOND, retagged(machine.read(SECOND)));
    expect(await machine.apply(plan)).toMatchObject({ done: 1, failed: 1 });
    machine.host.feed([...episodes, machine.host.episode(4)]);
    await machine.sync();
    expect(machine.paths).toEqual([SECOND, 'Night Radio/2024-03-04 Part 4.mp3', 'Night Radio/favourite.mp3']);
  });

  test('leaves the files of a podcast that is dropped, and gives its name to no other', async () => {
    const { machine } = await synced({ latest: 3, prune: true });
    const other = machine.host.episode(9, { guid: 'id-1' });
    machine.configure({ url: machine.host.feed([other], { path: '/other.xml' }), latest: 1, prune: true });
    await machine.sync();
    expect(machine.paths).toEqual([expect.stringMatching(/^Night Radio \[\w{6}\]\//), FIRST, SECOND, THIRD]);
  });

  test('with deleted: skip, a deleted episode keeps its place', async () => {
    const { machine, url } = await synced({ latest: 2, deleted: 'skip' });
    machine.delete(THIRD);
    await expectRest(machine);
    expect(machine.paths).toEqual([SECOND]);
    machine.configure({ url, latest: 2 });
    expect(workOf(await machine.plan())).toEqual(['Part 3 missing: download tag publish']);
  });
});

describe('partial outputs', () => {
  test.each([0, 100, 9000])('a file cut to %i bytes stays until the new one is whole', async (size) => {
    const { machine, episodes } = await synced();
    const whole = machine.read(FIRST);
    machine.put(FIRST, whole.subarray(0, size));
    episodes[0].status = 404;
    await machine.sync();
    expect(machine.read(FIRST).length).toBe(size);
    episodes[0].status = undefined;
    expect(workOf(await machine.plan())).toEqual(['Part 1 truncated: download tag publish']);
    await machine.sync();
    expect(machine.read(FIRST)).toEqual(whole);
  });

  test.each([
    ['retagged', retagged],
    ['trimmed in an editor', (file) => retagged(file).subarray(0, 5000)],
    ['replaced by a note', () => Buffer.from('see the tape')],
  ])('a file that the user %s is left alone', async (_, edit) => {
    const { machine, episodes } = await synced();
    const edited = edit(machine.read(FIRST));
    machine.put(FIRST, edited);
    machine.host.feed(episodes.with(0, { ...episodes[0], title: 'Corrected' }));
    await expectRest(machine);
    expect(machine.read(FIRST)).toEqual(edited);
  });

  test('tags that an editor turned into padding are written again, but a copied library is barely read', async () => {
    const machine = new Machine();
    machine.configure(machine.host.feed(machine.host.episodes(12)));
    await machine.sync();
    const tagged = machine.files;
    const filesRead = () => new Set(machine.world.trace.filter((line) => /^(read|copy) .*\.mp3/.test(line))).size;
    await expectRest(machine);
    expect(filesRead()).toBe(0);
    for (const path of machine.paths) machine.put(path, tagged[path]);
    await expectRest(machine);
    expect(filesRead()).toBe(5);

    for (const path of machine.paths.slice(2)) {
      const audio = afterId3(tagged[path]);
      machine.put(path, bytes(id3(3, [], { padding: tagged[path].length - audio.length - 10 }), audio));
    }
    expect(episodesOf(await machine.plan()).map(({ reason }) => reason)).toEqual(Array(10).fill('untagged'));
    await expectRest(machine);
    expect(machine.files).toEqual(tagged);
  });

  test('a corrected title updates the tag but not the path, and edited notes nothing', async () => {
    const { machine, episodes } = await synced({ sidecars: ['notes'] }, { notes: 'Old' });
    machine.host.feed(
      episodes.map((episode) => ({ ...episode, notes: 'New' })).with(0, { ...episodes[0], title: 'Corrected' }),
    );
    expect(workOf(await machine.plan())).toEqual(['Corrected retitled: tag publish']);
    await expectRest(machine);
    expect((await parseBuffer(machine.read(FIRST))).common.title).toBe('Corrected');
  });

  test('verify tells damage from retagging, and marked files are fetched again', async () => {
    const { machine, episodes } = await synced();
    machine.put(FIRST, retagged(machine.read(FIRST)));
    machine.put(SECOND, bytes(machine.read(SECOND).subarray(0, -1), '!'));
    machine.delete(THIRD);
    expect(await machine.verify({ mark: true })).toEqual({
      [FIRST]: 'edited',
      [SECOND]: 'damaged',
      [THIRD]: 'missing',
    });
    expect(await machine.verify()).not.toHaveProperty([THIRD]);
    expect(episodesOf(await machine.plan()).map(({ reason }) => reason)).toEqual(['damaged', 'missing']);
    await machine.sync();
    expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
  });

  test('a partial download that nothing wants is swept away, and a wanted one is not', async () => {
    const machine = new Machine();
    const url = machine.host.feed(machine.host.episodes(2, { cutAfter: 9000 }));
    const network = { retries: 0 };
    for (const [podcasts, parts] of [
      [url, 2],
      [{ url, latest: 1 }, 1],
      [[], 0],
    ]) {
      machine.configure(podcasts, { network });
      await (parts === 2
        ? machine.sync()
        : machine.apply({
            ...(await machine.plan()),
            podcasts: (await machine.plan()).podcasts.map((podcast) => ({ ...podcast, episodes: [] })),
          }));
      expect(machine.workFiles).toHaveLength(parts);
    }
  });
});

describe('adoption', () => {
  async function offered(names, fields = [{ title: 'Q&A: who/what?' }]) {
    const machine = new Machine();
    const episodes = fields.map((each, index) => machine.host.episode(index + 1, each));
    for (const name of names) machine.put(`Night Radio/${name}`, episodes[0].body);
    machine.configure({ url: machine.host.feed(episodes), adopt: true });
    return machine;
  }

  test.each(['20240301-Q&A_ who_what_.mp3', '2024-02-29 - Q&A- who-what.mp3', '1.mp3'])(
    'takes over %s',
    async (name) => {
      const machine = await offered([name]);
      await expectRest(machine);
      expect(machine.paths).toEqual(['Night Radio/2024-03-01 Q&A - who-what.mp3']);
    },
  );

  test.each([
    ['a file in a subfolder', ['My edits/1.mp3']],
    ['two days off', ['20240303-Q&A who what.mp3']],
    ['two files for one episode', ['1.mp3', '20240301-Q&A who what.mp3']],
    [
      'two episodes for one file',
      ['default.mp3'],
      [{ path: '/audio/a/default.mp3' }, { path: '/audio/b/default.mp3' }],
    ],
    ['a day between two bulletins', ['20240302-News.mp3'], [{ title: 'News' }, { title: 'Other' }, { title: 'News' }]],
    ['an unfinished download', ['1.mp3'], [{ length: 50_000 }]],
  ])('leaves %s', async (_, names, fields) => {
    const machine = await offered(names, fields);
    expect(workOf(await machine.plan()).join()).not.toContain('adopt');
  });

  test("never takes from another podcast's folder", async () => {
    const machine = await offered(['1.mp3']);
    machine.configure({
      url: `${machine.host.origin}/feed.xml`,
      name: 'Other',
      path: '{year}/{podcast}/{title}',
      adopt: true,
    });
    expect(workOf(await machine.plan()).join()).not.toContain('adopt');
  });

  test('is only pointed out without the setting, and a plan cannot force it', async () => {
    const machine = await offered(['1.mp3']);
    const forced = await machine.plan();
    machine.configure(`${machine.host.origin}/feed.xml`);
    expect((await machine.plan()).podcasts[0].warnings).toEqual([expect.stringContaining('adopt: true')]);
    expect(await machine.apply(forced)).toMatchObject({ failed: 1 });
    expect(machine.paths).toEqual(['Night Radio/1.mp3']);
  });
});

describe('the ledger', () => {
  test('opens at every truncation length, and costs no download', async () => {
    const { machine } = await synced();
    const whole = machine.read(LEDGER);
    for (let length = 0; length < whole.length; length++) {
      machine.put(LEDGER, whole.subarray(0, length));
      expect(workOf(await machine.plan()).join(), `at ${length}`).not.toContain('download');
      if (length % 97 === 0) await expectRest(machine.snapshot());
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
    machine.host.feed(episodes.slice(1));
    machine.configure({ url, seasons: 2, prune: true });
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST, SECOND, 'Night Radio/A copy.mp3']);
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
