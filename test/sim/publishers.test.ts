import { parseBuffer } from 'music-metadata';
import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { m4a } from '../../fixtures/mp4.mjs';
import { ogg } from '../../fixtures/ogg.mjs';
import { episodesOf, soundsIn, soundsOf, workOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';
import { expectRest, FIRST, SECOND, synced, THIRD } from './synced.ts';

const HOUR_MS = 3_600_000;
const NOON = 'Fri, 01 Mar 2024 12:00:00 GMT';
const later = (date, ms) => new Date(Date.parse(date) + ms).toUTCString();
const titleOf = async (file) => (await parseBuffer(file)).common.title;

async function syncEach(machine, feeds, settings) {
  for (const items of feeds) {
    machine.configure({ url: machine.host.feed(items), ...settings });
    expect(await machine.sync(), JSON.stringify(machine.problems)).toMatchObject({ failed: 0 });
  }
}

describe('a new episode is fetched, and the old one keeps its title, when it has', () => {
  test.each([
    ['the same guid', { guid: 'daily' }],
    ['the same guid and URL', { guid: 'daily', path: '/audio/today.mp3' }],
    ['the same guid, URL and title', { guid: 'daily', path: '/audio/today.mp3', title: 'News' }],
    ['the same guid and title', { guid: 'daily', title: 'News' }],
    ['the same guid and date', { guid: 'daily', date: NOON }],
    ['the same title and date', { title: 'News', date: NOON }],
    ['the same URL and date', { path: '/audio/today.mp3', date: NOON }],
  ])('%s', async (_, shared) => {
    const machine = new Machine();
    const episodes = [];
    for (const number of [1, 2, 3]) {
      episodes.push(machine.host.episode(number, shared));
      await syncEach(machine, [episodes.slice(-1)]);
    }
    expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
    const titles = await Promise.all(Object.values(machine.files).map(titleOf));
    expect(titles.sort()).toEqual(episodes.map(({ title }) => title));
    await expectRest(machine);
  });

  test.each([
    ['Part', (number) => `id-${number}`],
    ['Part', () => undefined],
    ['News', (number) => `id-${number}`],
  ])('the same date, and a URL that differs only in its query (%s, %s)', async (word, guidOf) => {
    const machine = new Machine();
    const bodies = [mp3(1), mp3(2)];
    const route = machine.host.file('/audio/get', '', {
      answer: ({ target }) => ({ body: bodies[target.at(-1)], headers: { 'content-length': `${bodies[0].length}` } }),
    });
    const item = (index) => ({
      title: word === 'News' ? word : `${word} ${index}`,
      guid: guidOf(index),
      date: NOON,
      url: `${route.url}?file=${index}`,
      length: bodies[0].length,
    });
    await syncEach(machine, [[item(0)], [item(1)]]);
    expect(soundsIn(machine.files)).toEqual(soundsOf(bodies.map((body) => ({ body }))));
  });

  test('the title and date of two old ones, as has another new one', async () => {
    const machine = new Machine();
    const news = [1, 2, 3, 4, 5, 6].map((number) =>
      machine.host.episode(number, { title: `News ${number % 3 === 0}`, date: NOON }),
    );
    await syncEach(machine, [news.slice(0, 3), news.slice(3)]);
    expect(soundsIn(machine.files)).toEqual(soundsOf(news));
  });

  test('the title and URL of last week, as has every other in the feed', async () => {
    const machine = new Machine();
    const week = (first) =>
      ['Monday', 'Tuesday', 'Wednesday'].map((title, day) =>
        machine.host.episode(first + day, { title, path: `/audio/${title}.mp3` }),
      );
    const episodes = [];
    for (const first of [1, 8]) {
      episodes.push(...week(first));
      await syncEach(machine, [episodes.slice(-3)]);
    }
    expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
  });

  test.each([
    ['another date', {}, 0],
    ['the same date', { date: NOON }, 0],
    ['no date, in a longer feed', { date: undefined }, 2],
  ])('a guid that the lost ledger knew, and %s', async (_, fields, more) => {
    const machine = new Machine();
    const [monday, tuesday] = machine.host.episodes(2, { guid: 'daily', ...fields });
    const others = [8, 9].slice(0, more).map((number) => machine.host.episode(number));
    await syncEach(machine, [[monday, ...others]]);
    const path = machine.paths.find((each) => each.includes('Part 1'));
    machine.delete('.seance');
    await syncEach(machine, [[tuesday, ...others]]);
    expect(soundsIn(machine.files)).toEqual(soundsOf([monday, tuesday, ...others]));
    expect(await titleOf(machine.read(path))).toBe('Part 1');
  });

  test.each([
    ['a day later', 25, 'news'],
    ['an hour later, with a guid of its own', 2, 'next'],
  ])('the title and URL of a bulletin that was once dated anew, and comes %s', async (_, hours, guid) => {
    const machine = new Machine();
    const news = (sound, fields) =>
      machine.host.episode(sound, { guid: 'news', title: 'News', path: '/audio/news.mp3', ...fields });
    const first = news(1);
    await syncEach(machine, [[first], [{ ...first, date: later(NOON, HOUR_MS) }]]);
    const second = news(2, { guid, date: later(NOON, hours * HOUR_MS) });
    await syncEach(machine, [[second]]);
    expect(soundsIn(machine.files)).toEqual(soundsOf([first, second]));
  });

  test('the guid, title and URL of two earlier bulletins, of which one was dated anew', async () => {
    const machine = new Machine();
    const bulletins = [];
    for (const [hour, sound] of [1, 2, 2, 3].entries()) {
      const fields = { guid: 'news', title: 'News', path: '/audio/news.mp3', date: later(NOON, hour * HOUR_MS) };
      bulletins[sound - 1] = machine.host.episode(sound, fields);
      await syncEach(machine, [[bulletins[sound - 1]]]);
    }
    expect(soundsIn(machine.files)).toEqual(soundsOf(bulletins));
  });

  test("the same title, and for now the host's same short notice", async () => {
    const machine = new Machine();
    await syncEach(machine, [machine.host.episodes(3, { title: 'News', body: mp3('not yet'), length: 2_000_000 })]);
    expect(machine.paths).toHaveLength(3);
  });
});

describe('episodes are re-linked with no download, though the host inserts other ads, after', () => {
  const changes = {
    'new guids and dates an hour off': ({ guid, date }) => ({ guid: `new-${guid}`, date: later(date, HOUR_MS) }),
    'new guids, hosts and dates': ({ guid, url, date }) => ({
      guid: `new-${guid}`,
      url: url.replace('pod', 'cdn'),
      date: later(date, -HOUR_MS),
    }),
    'new guids and titles': ({ guid, title }) => ({ guid: `new-${guid}`, title: title.replace('Part', 'Chapter') }),
    'dates that drift, with no guids': ({ date }) => ({ guid: undefined, date: later(date, 61_000) }),
    'dates that are all the time of the request': () => ({ date: 'Fri, 31 May 2024 12:00:00 GMT' }),
    'guids that go by position': (_, index) => ({ guid: `id-${3 - index}` }),
    'signed URLs, with no guids': ({ url }) => ({ guid: undefined, url: `${url}?sig=1` }),
  };
  test.each(
    Object.keys(changes).flatMap((name) => [
      [name, 3],
      [name, 2],
    ]),
  )('%s (latest: %i)', async (name, latest) => {
    const { machine, episodes } = await synced({ latest, prune: true });
    const { paths } = machine;
    for (const episode of episodes) episode.body = mp3(`${episode.title} with other ads`);
    machine.host.feed(episodes.map((episode, index) => ({ ...episode, ...changes[name](episode, index) })).reverse());
    await expectRest(machine);
    expect(machine.paths).toEqual(paths);
  });

  test.each(['id-1', undefined])("a lone item's date drifts by minutes (guid %s)", async (guid) => {
    const machine = new Machine();
    const episode = machine.host.episode(1, { guid });
    await syncEach(machine, [[episode]]);
    machine.host.feed([{ ...episode, date: later(episode.date, 61_000) }]);
    await expectRest(machine);
  });

  test('and the plan says so', async () => {
    const { machine, episodes } = await synced();
    machine.host.feed(episodes.map((episode) => ({ ...episode, ...Object.values(changes)[0](episode) })));
    const [{ relinked }] = (await machine.plan()).podcasts;
    expect(relinked).toMatchObject([1, 2, 3].map((number) => ({ title: `Part ${number}`, changed: ['guid', 'date'] })));
  });
});

describe('in doubt the audio decides, at the cost of one download', () => {
  test.each([
    ['mp3', mp3(1)],
    ['m4a', m4a(1)],
    ['opus', ogg('opus', 1)],
  ])('when everything about an %s changes', async (format, body) => {
    const machine = new Machine();
    const [before, after] = [1, 2].map((number) =>
      machine.host.episode(number, {
        body,
        path: `/audio/${number}.${format}`,
        notes: 'Notes '.repeat(20_000 * number),
      }),
    );
    await syncEach(machine, [[before], [after]]);
    expect(machine.paths).toEqual([FIRST.replace('mp3', format)]);
    expect(machine.warnings).toEqual([expect.stringContaining('not stored again')]);
    await expectRest(machine);
  });

  test('when the date of a lone item keeps drifting', async () => {
    const machine = new Machine();
    const episode = machine.host.episode(1, { guid: undefined });
    const at = (poll) => [{ ...episode, date: later(episode.date, poll * HOUR_MS) }];
    await syncEach(machine, [at(0)]);
    machine.host.feed(at(1));
    expect(episodesOf(await machine.plan())[0].steps[0].compare).toHaveLength(1);
    await machine.sync();
    for (const poll of [2, 3]) {
      machine.host.feed(at(poll));
      await expectRest(machine);
    }
    expect(machine.paths).toEqual([FIRST]);
  });

  test('when a lone item is always dated today, and ever more rarely after that', async () => {
    const machine = new Machine();
    const episode = machine.host.episode(1);
    const fetchedOn = [];
    for (let day = 0; day < 12; day++) {
      await syncEach(machine, [[{ ...episode, date: later(episode.date, day * 24 * HOUR_MS) }]]);
      if (machine.host.asked('/audio/').length > 0) fetchedOn.push(day);
    }
    expect([fetchedOn, machine.paths]).toEqual([[0, 1, 2, 4, 8], [FIRST]]);
  });

  test('when an item whose size is overstated gets a new guid and hour', async () => {
    const machine = new Machine();
    const episode = machine.host.episode(1, { length: 2_000_000 });
    await syncEach(machine, [[episode], [{ ...episode, guid: 'new', date: later(episode.date, HOUR_MS) }]]);
    expect(machine.paths).toEqual([FIRST]);
  });

  test('when the path of a lone item is signed anew each time', async () => {
    const machine = new Machine();
    const at = (poll) => [machine.host.episode(1, { guid: `${poll}`, path: `/audio/${poll}/1.mp3` })];
    await syncEach(machine, [at(0), at(1)]);
    machine.host.feed(at(2));
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST]);
  });

  test('but a bulletin that was once dated anew with its old audio is still followed', async () => {
    const machine = new Machine();
    const bulletins = [];
    for (const [day, sound] of [
      [1, 1],
      [2, 2],
      [3, 2],
      [4, 4],
    ]) {
      bulletins[sound] = machine.host.episode(day, {
        guid: 'news',
        title: 'News',
        path: '/audio/news.mp3',
        body: mp3(sound),
      });
      await syncEach(machine, [[bulletins[sound]]]);
    }
    expect(soundsIn(machine.files)).toEqual(soundsOf(bulletins.filter(Boolean)));
  });

  test.each(['id-1', undefined])('when an item is listed twice with signed URLs (guid %s)', async (guid) => {
    const machine = new Machine();
    const episode = machine.host.episode(1, { guid });
    let serial = 0;
    const twice = () => [1, 2].map(() => ({ ...episode, url: `${episode.url}?sig=${serial++}` }));
    await syncEach(machine, [twice()]);
    machine.host.feed(twice());
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST]);
  });

  test('and nothing is pruned to make room for an episode that was there', async () => {
    const { machine, episodes } = await synced({ latest: 3, prune: true }, {});
    machine.host.feed([...episodes.slice(0, 2), machine.host.episode(9, { body: episodes[2].body, title: 'Part 3' })]);
    expect(await machine.sync()).toMatchObject({ failed: 0, removed: 0 });
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('and an item that first points at the wrong file is fetched once it is mended', async () => {
    const machine = new Machine();
    const [first, second] = machine.host.episodes(2);
    await syncEach(machine, [[first], [{ ...second, url: first.url }], [second]]);
    expect(soundsIn(machine.files)).toEqual(soundsOf([first, second]));
    expect(await titleOf(machine.read(FIRST))).toBe('Part 1');
  });

  test('but other Ogg audio of the same length and title is another episode', async () => {
    const machine = new Machine();
    const episodes = [1, 2].map((number) =>
      machine.host.episode(number, { title: 'News', body: ogg('opus', number), path: `/audio/${number}.opus` }),
    );
    expect(episodes[0].length).toBe(episodes[1].length);
    await syncEach(machine, [[episodes[0]], [episodes[1]]]);
    expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
  });

  test('but two listed episodes with one audio and two titles are both kept', async () => {
    const machine = new Machine();
    await syncEach(machine, [machine.host.episodes(2, { body: mp3('the same') })]);
    expect(machine.paths).toEqual([FIRST, SECOND]);
  });
});

test('an old episode is re-linked to one item only, and to none that could mislabel it', async () => {
  const machine = new Machine();
  const old = machine.host.episodes(3, { guid: undefined, date: NOON });
  await syncEach(machine, [old]);
  const moved = old.map((episode) => ({ ...episode, url: episode.url.replace('pod', 'cdn') }));
  const namesake = machine.host.episode(9, { guid: undefined, date: NOON, title: 'Part 1' });
  await syncEach(machine, [[namesake, ...moved]]);
  expect(soundsIn(machine.files)).toEqual(soundsOf([...old, namesake]));
});

test('an episode that two items fit equally, under two titles, takes the title of neither on trust', async () => {
  const machine = new Machine();
  const first = machine.host.episode(1);
  await syncEach(machine, [[first]]);
  machine.host.feed([
    { ...first, title: 'Tale' },
    { ...first, guid: 'new' },
  ]);
  expect(workOf(await machine.plan()).join()).not.toContain('retitled');
});

test('an item that could be either of two old episodes is re-linked to neither', async () => {
  const machine = new Machine();
  const fields = (title) => ({ guid: undefined, date: NOON, title });
  const old = ['News', 'News', 'Tale', 'Yarn'].map((title, index) => machine.host.episode(index + 1, fields(title)));
  const namesake = machine.host.episode(9, fields('News'));
  const moved = old.slice(2).map((episode) => ({ ...episode, url: episode.url.replace('pod', 'cdn') }));
  await syncEach(machine, [old, [namesake, ...moved]]);
  expect(soundsIn(machine.files)).toEqual(soundsOf([...old, namesake]));
});

test('a date years ahead takes no place in latest', async () => {
  const machine = new Machine();
  const [ahead, real] = [machine.host.episode(1, { date: 'Thu, 01 Jan 2054 12:00:00 GMT' }), machine.host.episode(2)];
  await syncEach(machine, [[ahead], [real]], { latest: 1 });
  expect(soundsIn(machine.files)).toEqual(soundsOf([ahead, real]));
});

test('a newcomer that latest cannot rank, since the dates fell to 1970, is mentioned', async () => {
  const { machine, episodes } = await synced({ latest: 3 });
  machine.host.feed(
    [machine.host.episode(4), ...episodes].map((item) => ({ ...item, date: new Date(0).toUTCString() })),
  );
  await machine.sync();
  expect(machine.warnings).toEqual([expect.stringMatching(/lost its dates.*"Part 4"/)]);
});

test('a feed that blanks its titles relabels nothing', async () => {
  const { machine, episodes } = await synced();
  machine.host.feed(episodes.map((episode) => ({ ...episode, title: undefined })));
  expect(workOf(await machine.plan())).toEqual([]);
});

test('a title that is only read with its markup now rewrites no file', async () => {
  const { machine, episodes } = await synced();
  const entries = episodes.map(
    ({ title, guid, url, date }) =>
      `<entry><title type="text">&lt;b&gt;${title}&lt;/b&gt;</title><id>${guid}</id><published>${new Date(date).toISOString()}</published><link rel="enclosure" href="${url}"/></entry>`,
  );
  machine.host.file(
    '/feed.xml',
    `<feed xmlns="http://www.w3.org/2005/Atom"><title>Night Radio</title>${entries.join('')}</feed>`,
  );
  const [podcast] = (await machine.plan()).podcasts;
  expect([podcast.upToDate, podcast.episodes]).toEqual([3, []]);
  expect(podcast.refreshed?.filter(({ dropped }) => dropped) ?? []).toEqual([]);
});

test('audio that the publisher replaced is mentioned, and kept', async () => {
  const { machine, episodes } = await synced();
  machine.host.feed(
    episodes.with(0, machine.host.episode(1, { path: '/audio/mended.mp3', body: mp3('mended', 40_000) })),
  );
  await expectRest(machine.snapshot());
  expect((await machine.plan()).podcasts[0].warnings).toEqual([
    expect.stringMatching(/replaced the audio of "Part 1"/),
  ]);
});
