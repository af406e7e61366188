import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { m4a } from '../../fixtures/mp4.mjs';
import { podgetFiles } from '../support/other-tools.ts';
import { Machine } from './machine.ts';
import { audioOf, putAtHome, putGpodder, sourcesOf, titled } from './other-tools.ts';

const [A, B, C] = [audioOf(2), audioOf(5), audioOf(9)];
const NO_SIZE = { length: 0 };
const lasting = (seconds) => ({ ...NO_SIZE, extra: `<itunes:duration>${seconds}</itunes:duration>` });
const sharedName = (number, fields) => ({ path: `/audio/${number}/default.mp3`, ...fields });

/** A feed whose episodes have the audio A, B, C in turn, unless their fields give another. */
function publish(fields) {
  const machine = new Machine();
  const episodes = fields.map((each, at) => machine.host.episode(at + 1, { body: [A, B, C][at], ...each }));
  return { machine, episodes, url: machine.host.feed(episodes.toReversed()) };
}

/** For each title, the name of the file that is adopted for it. */
async function adopted(machine) {
  const sources = Object.entries(sourcesOf(await machine.plan())).filter(([, from]) => from !== 'download');
  return Object.fromEntries(sources.map(([title, from]) => [title, from.split('/').at(-1)]));
}

describe('with no records', () => {
  test.each([
    ['a unique size', [{}, {}], { 'x.mp3': B }, { 'Part 2': 'x.mp3' }],
    ["the URL's name", [NO_SIZE, NO_SIZE], { '2.mp3': B }, { 'Part 2': '2.mp3' }],
    ['the title as the name', [NO_SIZE, NO_SIZE], { 'part_2.mp3': B }, { 'Part 2': 'part_2.mp3' }],
    ['the title in the tag', [NO_SIZE, NO_SIZE], { 'x.mp3': titled('Part 1', A) }, { 'Part 1': 'x.mp3' }],
    [
      'a title that repeats, with the date in the tag',
      [{ title: 'News', ...NO_SIZE }, { ...NO_SIZE }, { title: 'News', ...NO_SIZE }],
      { 'x.mp3': titled('News', C, 3) },
      { News: 'x.mp3' },
    ],
    [
      'a cut title',
      [{ title: 'Long '.repeat(40).trim(), ...NO_SIZE }],
      { [`2024-03-01 - ${'Long '.repeat(24)}….mp3`]: A },
      { ['Long '.repeat(40).trim()]: `2024-03-01 - ${'Long '.repeat(24)}….mp3` },
    ],
    [
      'the size, under a shared name',
      [sharedName(1), sharedName(2)],
      { 'default.mp3': B, 'default (2).mp3': A },
      { 'Part 1': 'default (2).mp3', 'Part 2': 'default.mp3' },
    ],
    [
      'the length, under a shared name',
      [sharedName(1, lasting(2)), sharedName(2, lasting(5))],
      { 'default.mp3': B },
      { 'Part 2': 'default.mp3' },
    ],
    [
      'the length, where most files fit one',
      [lasting(2), lasting(5), lasting(9)],
      { 'x.mp3': B, 'y.mp3': C },
      { 'Part 2': 'x.mp3', 'Part 3': 'y.mp3' },
    ],
    [
      'name and size, against a stale tag',
      [{}, { body: titled('Part 1', B) }],
      { '2.mp3': titled('Part 1', B) },
      { 'Part 2': '2.mp3' },
    ],
    ['the exact size, of two files', [{}], { '1.mp3': mp3('ads', 33_000), 'x.mp3': A }, { 'Part 1': 'x.mp3' }],
    ['a folder for each season', [NO_SIZE], { 'Season 1/1.mp3': A }, { 'Part 1': '1.mp3' }],
    [
      'its length, when it was encoded smaller',
      [{ ...lasting(200), length: 9e6 }],
      { '1.mp3': audioOf(200) },
      { 'Part 1': '1.mp3' },
    ],
  ])('a file is known by %s', async (_, fields, files, expected) => {
    const { machine, url } = publish(fields);
    putAtHome(machine, files, 'old/Talk/night_radio!');
    machine.configure({ url, adopt: '/home/old' });
    expect(await adopted(machine)).toEqual(expected);
  });

  test.each([
    ["a host's usual name, though one episode has it", [sharedName(1, NO_SIZE)], { 'default.mp3': B }],
    [
      'a name that two episodes have',
      [1, 2].map((n) => ({ path: `/audio/${n}/show.mp3`, ...NO_SIZE })),
      { 'show.mp3': A },
    ],
    ['a name that the tool had to number', [NO_SIZE], { '1 (2).mp3': B }],
    ['a size that two episodes have', [{}, { body: audioOf(2, 'other') }], { 'x.mp3': A }],
    ['a size that two files have', [{}], { 'x.mp3': A, 'y.mp3': audioOf(2, 'other') }],
    ['a name and a size that disagree', [{ length: 1 }, {}], { '1.mp3': B }],
    ['a name and a tag that disagree', [NO_SIZE, NO_SIZE], { '1.mp3': titled('Part 2', B) }],
    ['a name, with quite another length', [lasting(60)], { '1.mp3': A }],
    ['a tag, with quite another size', [{}], { 'x.mp3': titled('Part 1', C) }],
    ['a length that fits by chance', [lasting(2), lasting(5)], { 'x.mp3': B }],
    ['two files of different sizes', [NO_SIZE], { '1.mp3': A, 'Part 1.mp3': B }],
    ['a name, when the file is far too small', [{ body: C }], { '1.mp3': C.subarray(0, 50_000) }],
    ['a name, when the file is cut', [NO_SIZE], { '1.m4a': m4a(1).subarray(0, -100) }],
    ['a name, when the file is a web page', [NO_SIZE], { '1.mp3': '<html>Not found</html>' }],
    ['a name, beside its .partial', [NO_SIZE], { '1.mp3': A, '1.mp3.partial': '' }],
    ["a name, in another podcast's folder", [NO_SIZE], { '../Other/1.mp3': A }],
    ["a size, in another podcast's folder", [{}], { '../Other/x.mp3': A }],
    ['a name, where two folders are called alike', [NO_SIZE], { '1.mp3': A, '../News/Night Radio/x.mp3': B }],
  ])('no file is labelled by %s, and each is mentioned', async (_, fields, files) => {
    const { machine, url } = publish(fields);
    const paths = Object.keys(files).map((name) => `Night Radio/${name}`.replace('Night Radio/../', ''));
    putAtHome(machine, Object.fromEntries(Object.values(files).map((bytes, at) => [paths[at], bytes])), 'old');
    machine.configure({ url, adopt: '/home/old' });
    expect(await adopted(machine)).toEqual({});
    const plan = await machine.plan();
    const mentioned = [...(plan.podcasts[0].unmatched ?? []), ...(plan.unmatched ?? [])];
    expect(mentioned.sort()).toEqual(paths.filter((path) => !path.endsWith('.partial')).sort());
  });

  test('a folder under another name gives up the files that two witnesses name', async () => {
    const { machine, url } = publish([{}, {}, NO_SIZE]);
    putAtHome(machine, { '1.mp3': A, '20240302-Part 2.mp3': B, '3.mp3': C, '20200101-Other.mp3': mp3(1) }, 'old/NR');
    machine.configure({ url, adopt: '/home/old' });
    expect(await adopted(machine)).toEqual({ 'Part 1': '1.mp3', 'Part 2': '20240302-Part 2.mp3' });
  });

  test('a folder is the own of neither of two podcasts that have its name', async () => {
    const { machine, url } = publish([NO_SIZE]);
    putAtHome(machine, { '1.mp3': B }, 'old/Night Radio');
    const namesake = machine.host.feed([machine.host.episode(5)], { path: '/namesake.xml' });
    machine.configure([url, namesake], { defaults: { adopt: '/home/old' } });
    expect(await adopted(machine)).toEqual({});
  });

  test('a file of the same size from another day is an episode of its own', async () => {
    const { machine, url } = publish([{}]);
    putAtHome(machine, { '20200101-Older.mp3': audioOf(2, 'other') }, 'old/Night Radio');
    machine.configure({ url, adopt: '/home/old' });
    expect(await adopted(machine)).toEqual({ Older: '20200101-Older.mp3' });
  });

  test.each([
    ['meta', ({ guid, url, title, date }) => ({ guid, enclosure: { url }, title, pubDate: date })],
    [
      'info',
      ({ guid, url, title, date }) => ({ guid, enclosure: { href: url }, title, published_time: new Date(date) }),
    ],
  ])('a .%s.json beside a file says what it is', async (kind, metadataOf) => {
    const { machine, url, episodes } = publish([NO_SIZE, NO_SIZE]);
    const files = { '1.mp3': B, [`1.${kind}.json`]: JSON.stringify(metadataOf(episodes[1])) };
    putAtHome(machine, files, 'old/Night Radio');
    machine.configure({ url, adopt: '/home/old' });
    expect(await adopted(machine)).toEqual({ 'Part 2': '1.mp3' });
  });
});

describe('a bulletin, whose title repeats', () => {
  const HOUR_MS = 3_600_000;
  const lateOn = (day) => ({ title: 'News', date: `${day} Mar 2024 23:30:00 GMT`, ...NO_SIZE });

  /** For each day of March that the plan has an episode of, the file that it adopts. */
  async function adoptedByDay(fields, files, zoneOffsetMs = 0) {
    const { machine, url } = publish(fields);
    machine.zoneOffsetsMs = [zoneOffsetMs, zoneOffsetMs];
    putAtHome(machine, files, 'old/Night Radio');
    machine.configure({ url, adopt: '/home/old' });
    const { episodes } = (await machine.plan()).podcasts[0];
    return episodes.flatMap(({ date, steps: [{ from }] }) => (from ? `${date.slice(8, 10)} ${from.slice(12)}` : []));
  }

  test('does not take the day before its first episode for that one', async () => {
    const files = { '20240301-News.mp3': C, '20240303-News.mp3': B };
    const days = [lateOn(2), lateOn(3)];
    expect(await adoptedByDay(days, files)).toEqual(['03 20240303-News.mp3']);
    const all = await adoptedByDay(days, { ...files, '20240302-News.mp3': A });
    expect(all).toEqual([1, 2, 3].map((day) => `0${day} 2024030${day}-News.mp3`));
  });

  test("is not labelled by a date that this machine's time zone may have shifted", async () => {
    const days = [lateOn(1), lateOn(2)];
    expect(await adoptedByDay(days, { '20240302-News.mp3': A }, 2 * HOUR_MS)).toEqual([]);
    expect(await adoptedByDay(days, { '2024-03-02 - News.mp3': B }, 2 * HOUR_MS)).toEqual(['02 2024-03-02 - News.mp3']);
  });

  test('nor by one that the other files show to be from some other zone', async () => {
    const fields = [lateOn(1), lateOn(2), { ...lateOn(9), title: 'Special' }];
    const files = { '20240302-News.mp3': A, '20240310-Special.mp3': C };
    expect(await adoptedByDay(fields, files)).toEqual(['09 20240310-Special.mp3']);
  });
});

test("a file is no episode of another title and size, where the feed's sizes have proved exact", async () => {
  const adoptedWith = async (second) => {
    const { machine, url } = publish([{}, {}, {}]);
    const files = { '1.mp3': A, '2.mp3': second, '20240303-Withdrawn.mp3': audioOf(8) };
    putAtHome(machine, files, 'old/Night Radio');
    machine.configure({ url, adopt: '/home/old' });
    return adopted(machine);
  };
  expect(await adoptedWith(B)).toHaveProperty('Withdrawn');
  expect(await adoptedWith(audioOf(5.5))).not.toHaveProperty('Withdrawn');
});

describe("with gPodder's records", () => {
  async function adoptedWith(change) {
    const { machine, url, episodes } = publish([NO_SIZE]);
    putGpodder(machine, [{ url, title: 'Renamed', episodes: change(episodes[0]) }]);
    machine.configure({ url, adopt: '/home/gPodder' });
    return adopted(machine);
  }
  const EARLIER = 'Wed, 01 Jan 2020 00:00:00 GMT';

  test.each([
    ['guid and URL', { guid: 'old', url: 'http://old.test/x.mp3' }],
    ['title and URL', { title: 'Old', url: 'http://old.test/x.mp3' }],
    ['guid and title', { guid: 'old', title: 'Old' }],
    ['date', { date: EARLIER }],
  ])('an episode is found though the feed has changed its %s', async (_, before) => {
    expect(await adoptedWith((episode) => [{ ...episode, ...before }])).toEqual({ 'Part 1': 'default.mp3' });
  });

  test('a guid and a URL that were used again do not label the old audio', async () => {
    const old = (episode) => [{ ...episode, title: 'Old', date: EARLIER, body: B, file: '1.mp3' }];
    expect(await adoptedWith(old)).toEqual({ Old: '1.mp3' });
  });

  test('a bulletin that keeps its guid and title is told from an earlier one by its size', async () => {
    const { machine, url, episodes } = publish([{}]);
    putGpodder(machine, [{ url, title: 'News', episodes: [{ ...episodes[0], date: EARLIER, body: B }] }]);
    machine.configure({ url, adopt: '/home/gPodder' });
    const { episodes: planned } = (await machine.plan()).podcasts[0];
    expect(planned.map(({ date, steps }) => `${date.slice(0, 4)} ${steps[0].op}`)).toEqual([
      '2020 adopt',
      '2024 download',
    ]);
  });

  test('a recorded file is audio, whatever its extension', async () => {
    expect(await adoptedWith((episode) => [{ ...episode, file: 'play.php' }])).toHaveProperty('Part 1');
  });

  test('an episode that gPodder fetched twice is adopted once', async () => {
    const { machine, url, episodes } = publish([{}]);
    putGpodder(machine, [{ url, title: 'Twice', episodes: [{ ...episodes[0], guid: 'old' }, episodes[0]] }]);
    machine.configure({ url, adopt: '/home/gPodder' });
    await machine.sync();
    expect([machine.paths.length, machine.host.sent(), (await machine.plan()).summary.steps]).toEqual([1, 0, 0]);
  });

  test("a record is not applied to a file of that name in the podcast's other folders", async () => {
    const { machine, url, episodes } = publish([NO_SIZE]);
    putGpodder(machine, [{ url, title: 'Night Radio', episodes: [{ ...episodes[0], state: 'new' }] }]);
    const database = machine.disk.read('/home/gPodder/Database').toString();
    const files = { Database: database.replace('"state":0', '"state":1'), 'Downloads/Night Radio/2020/default.mp3': B };
    putAtHome(machine, files, 'gPodder');
    machine.configure({ url, adopt: '/home/gPodder' });
    expect(await adopted(machine)).toEqual({});
  });

  test('a file that two episodes are recorded for is neither', async () => {
    const { machine, url, episodes } = publish([NO_SIZE, NO_SIZE]);
    putGpodder(machine, [
      { url, title: 'Night Radio', episodes: episodes.map((each) => ({ ...each, file: 'x.mp3' })) },
    ]);
    machine.configure({ url, adopt: '/home/gPodder' });
    expect(await adopted(machine)).toEqual({});
  });

  test('episodes of one date are not paired by that date and a link that they share', async () => {
    const date = 'Fri, 01 Mar 2024 12:00:00 GMT';
    const { machine, url, episodes } = publish([1, 2].map((n) => ({ path: `/audio/get?id=${n}`, date, ...NO_SIZE })));
    const record = { ...episodes[0], guid: 'old', title: 'Old', url: 'http://pod.test/audio/get?id=9', body: C };
    putGpodder(machine, [{ url, title: 'Night Radio', episodes: [record] }]);
    machine.configure({ url, adopt: '/home/gPodder' });
    expect(await adopted(machine)).toEqual({ Old: 'default.mp3' });
  });

  test('a file whose download never finished is left', async () => {
    const { machine, url, episodes } = publish([NO_SIZE]);
    putGpodder(machine, [{ url, title: 'Night Radio', episodes: [{ ...episodes[0], state: 'new', file: '1.mp3' }] }]);
    putAtHome(machine, { 'gPodder/Downloads/Night Radio/1.mp3': A });
    machine.configure({ url, adopt: '/home/gPodder' });
    expect(sourcesOf(await machine.plan())).toEqual({ 'Part 1': 'download' });
  });
});

describe("with podget's log", () => {
  async function planWith(fields, files, describe) {
    const { machine, url, episodes } = publish(fields);
    putAtHome(machine, podgetFiles({ list: [`${url} Talk Show`], done: episodes, ...describe?.(episodes) }));
    putAtHome(machine, files, 'POD/Talk/Show');
    machine.configure({ url, adopt: '/home/.podget' });
    return Object.values(sourcesOf(await machine.plan())).map((from) => from.split('/').at(-1));
  }
  const sharing = [sharedName(1), sharedName(2)];
  const newestFirst = (episodes) => ({ done: episodes.toReversed() });

  test('a name with the query in it tells episodes apart', async () => {
    const fields = [1, 2].map((n) => ({ path: `/audio/default.mp3?a=rss&e=${n}`, ...NO_SIZE }));
    const names = ['default_a_rss_amp_e_1.mp3', 'default_a_rss_amp_e_2.mp3'];
    expect(await planWith(fields, { [names[0]]: A, [names[1]]: B })).toEqual(names);
  });

  test.each([
    ['no extension', '/audio/x#', 'x#', ''],
    ["a script's extension", '/play.php?id=#&f=rss', 'play.php_id_#_amp_f_rss', ''],
    ['the extension in the query', '/get?file=ep#.mp3', 'get_file_ep#.mp3', ''],
    ['a slash in the query', '/go?to=cdn.test/a/ep#.mp3', 'ep#.mp3', ''],
    ['FILENAME_FORMATFIX4', '/audio/#/default.mp3', '#_default.mp3', 'FILENAME_FORMATFIX4=1'],
    ['FILENAME_SUFFIX', '/audio/#.mp3', '#.mp3.newtag', 'FILENAME_SUFFIX="newtag"'],
  ])('with %s, each file is its episode, and one with no file stays deleted', async (_, path, name, settings) => {
    const { machine, url, episodes } = publish([1, 2, 3].map((n) => ({ path: path.replace('#', n), ...NO_SIZE })));
    putAtHome(machine, podgetFiles({ list: [`${url} Talk Show`], done: episodes, settings }));
    putAtHome(machine, { [name.replace('#', 1)]: A, [name.replace('#', 2)]: B, '3.jpg': 'cover' }, 'POD/Talk/Show');
    machine.configure({ url, adopt: '/home/.podget', tags: false }, { defaults: { path: '{title}' } });
    await machine.sync();
    expect(machine.paths).toEqual(['Part 1.mp3', 'Part 2.mp3']);
    expect([machine.read('Part 2.mp3').equals(B), machine.host.sent()]).toEqual([true, 0]);
  });

  test('an episode with no file stays deleted, though the others were adopted first and differ only in the query', async () => {
    const { machine, url, episodes } = publish([1, 2].map((n) => ({ path: `/audio/go.mp3?e_id=${n}` })));
    putAtHome(machine, podgetFiles({ list: [`${url} Talk Show`], done: episodes }));
    putAtHome(machine, { 'go_e_id_1.mp3': A }, 'POD/Talk/Show');
    machine.host.feed(episodes.slice(0, 1));
    machine.configure({ url, adopt: '/home/.podget' });
    await machine.sync();
    machine.host.feed(episodes);
    expect((await machine.plan()).summary.steps).toBe(0);
  });

  test('a download in a folder that the server list no longer names is found', async () => {
    const moved = () => ({ list: ['http://pod.test/feed.xml News Renamed'] });
    expect(await planWith([NO_SIZE, NO_SIZE], { '1.mp3': A, '2.mp3': B }, moved)).toEqual(['1.mp3', '2.mp3']);
  });

  test("there, a name that another podcast's download had too proves nothing", async () => {
    const overwriting = (episodes) => ({
      list: ['http://pod.test/feed.xml News Renamed'],
      done: [{ url: 'http://other.test/1.mp3' }, ...episodes],
      settings: 'WGET_BASEOPTS="-nH"',
    });
    expect(await planWith([NO_SIZE], { '1.mp3': B }, overwriting)).toEqual(['download']);
  });

  test('a file that two downloads were spliced into is left, though it has the size of one', async () => {
    const spliced = Buffer.concat([A, B.subarray(A.length)]);
    expect(await planWith(sharing, { 'default.mp3': spliced })).toEqual(['download', 'download']);
  });

  test('a file that a smaller download could not add to is whole, and the smaller one is still due', async () => {
    expect(await planWith(sharing, { 'default.mp3': B }, newestFirst)).toEqual(['download', 'default.mp3']);
  });

  test('with no sizes, a file that several downloads went into is left, whatever its tag', async () => {
    const fields = [sharedName(1, NO_SIZE), sharedName(2, NO_SIZE)];
    expect(await planWith(fields, { 'default.mp3': titled('Part 1', B) })).toEqual(['download', 'download']);
  });

  test('with lengths and no sizes, the first download is whole only if none after it was longer', async () => {
    const fields = [sharedName(1, lasting(2)), sharedName(2, lasting(5))];
    expect(await planWith(fields, { 'default.mp3': B }, newestFirst)).toEqual(['download', 'default.mp3']);
    const spliced = Buffer.concat([A, B.subarray(A.length)]);
    for (const file of [spliced, A])
      expect(await planWith(fields, { 'default.mp3': file })).toEqual(['download', 'download']);
  });

  test('without wget -c, the last download is the one that is left', async () => {
    const fields = [sharedName(1, NO_SIZE), sharedName(2, NO_SIZE)];
    const overwriting = () => ({ settings: 'WGET_BASEOPTS="-nH"' });
    expect(await planWith(fields, { 'default.mp3': B }, overwriting)).toEqual(['download', 'default.mp3']);
  });

  test('a download that was never logged as done is unfinished', async () => {
    expect(await planWith([NO_SIZE], { '1.mp3': A }, () => ({ done: [] }))).toEqual(['download']);
    const killed = { '1.mp3': titled('Part 1', A) };
    expect(await planWith([NO_SIZE], killed, () => ({ done: [] }))).toEqual(['download']);
    const failed = () => ({ done: [], errors: [{ url: 'http://pod.test/audio/0.mp3' }] });
    expect(await planWith([{}], { '0.mp3': titled('Gone', C, 20) }, failed)).toEqual(['download']);
  });

  test("a name that last season's episode had does not label it as this season's", async () => {
    const lastSeason = () => ({ done: [{ url: 'http://pod.test/audio/s1/1.mp3' }] });
    expect(await planWith([{ path: '/audio/s2/1.mp3', ...NO_SIZE }], { '1.mp3': B }, lastSeason)).toEqual(['download']);
  });

  test("in a folder that podcasts share, another's download is neither an episode nor a dropped one", async () => {
    const { machine, url, episodes } = publish([NO_SIZE]);
    const others = ['1', '7'].map((name) => ({ url: `http://other.test/${name}.mp3` }));
    const list = [`${url} Talk`, '# http://other.test/feed.xml Talk'];
    putAtHome(machine, podgetFiles({ list, done: [...episodes, ...others] }));
    putAtHome(machine, { '1.mp3': B, '7.mp3': C }, 'POD/Talk');
    machine.configure({ url, adopt: '/home/.podget' });
    expect(await adopted(machine)).toEqual({});
  });

  test('a new tracking prefix changes nothing', async () => {
    const bare = () => ({ done: [{ url: 'http://cdn.test/1.mp3' }] });
    expect(await planWith([{ path: '/track/cdn.test/1.mp3', ...NO_SIZE }], { '1.mp3': A }, bare)).toEqual(['1.mp3']);
  });

  test('a file that it renamed is not taken for a deleted one', async () => {
    expect(await planWith([NO_SIZE], { 'from the header.mp3': A })).toEqual(['download']);
  });
});

describe('in the library', () => {
  test('two podcasts do not take one file', async () => {
    const { machine, url, episodes } = publish([{}]);
    machine.put('20240301-Part 1.mp3', A);
    const twin = machine.host.feed(episodes, { path: '/twin.xml', title: 'Twin' });
    machine.configure([url, twin], { defaults: { adopt: true, path: '{date} {title}' } });
    const { podcasts } = await machine.plan();
    expect(podcasts.map((each) => each.episodes[0].steps[0].op)).toEqual(['adopt', 'download']);
  });

  test("a folder that the config gives another podcast is not this one's, however alike their names", async () => {
    const { machine, url } = publish([NO_SIZE]);
    machine.put('C++/1.mp3', A);
    const other = { url: machine.host.feed([machine.host.episode(5)], { path: '/other.xml' }), name: 'C++' };
    machine.put('C++/20240301-Part 1.mp3', A);
    machine.configure([{ url, name: 'C', adopt: true }, other]);
    expect(await adopted(machine)).toEqual({});
  });

  test("a copy of another library's episode is left", async () => {
    const { machine, url } = publish([NO_SIZE]);
    machine.configure({ url, name: 'First' });
    await machine.sync();
    machine.put('night_radio/1.mp3', machine.read(machine.paths[0]));
    const other = machine.host.feed([machine.host.episode(7, { path: '/audio/b/1.mp3', ...NO_SIZE })], {
      path: '/b.xml',
    });
    machine.configure([
      { url, name: 'First' },
      { url: other, adopt: true },
    ]);
    expect(await adopted(machine)).toEqual({});
  });

  test('a plan cannot adopt a file that another episode holds', async () => {
    const { machine, url } = publish([{}, {}]);
    machine.put('Night Radio/1.mp3', A);
    machine.put('Night Radio/2.mp3', B);
    machine.configure({ url, adopt: true, tags: false });
    const plan = await machine.plan();
    for (const episode of plan.podcasts[0].episodes) episode.steps = [{ op: 'adopt', from: 'Night Radio/1.mp3' }];
    expect(await machine.apply(plan)).toMatchObject({ failed: 1 });
  });

  test('with `adopt` off, a file under another name is left, though we tag nothing', async () => {
    const { machine, url } = publish([{}]);
    machine.put('Night Radio/1.mp3', A);
    machine.configure({ url, tags: false });
    expect(await adopted(machine)).toEqual({});
  });

  test('with `adopt` off, a file that only has our name is never pruned', async () => {
    const { machine, url } = publish([{}, {}]);
    machine.put('Night Radio/2024-03-01 Part 1.mp3', A);
    machine.configure({ url, tags: false });
    const plan = await machine.plan();
    plan.podcasts[0].episodes[0].steps[0].keep = undefined;
    await machine.apply(plan);
    machine.configure({ url, tags: false, latest: 1, prune: true });
    await machine.sync();
    expect(machine.paths).toHaveLength(2);
  });
});
