import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Hosts } from '../../src/net/hosts.ts';
import { Feeds } from '../../src/survey/feeds.ts';
import { episodesOf } from '../support/episodes.ts';
import { redirect, subscribed } from './subscribed.ts';

const CACHE = '/home/cache';
const DAY_MS = 86_400_000;
const NOON = 'Mon, 01 Jan 2024 12:00:00 GMT';

const titlesIn = async (machine, options) => episodesOf(await machine.plan(options)).map(({ title }) => title);
const cachedPath = ({ disk }) => `${CACHE}/${disk.list(CACHE).find(({ name }) => name.endsWith('.feed')).name}`;
const frozen = {
  etag: false,
  headers: { 'last-modified': NOON },
  answer: ({ headers }) => (headers['if-modified-since'] ? { status: 304 } : undefined),
};

function feedsOf(driver, config) {
  return new Feeds(driver, config, new Hosts(), { offline: false, refresh: false });
}

function notesIn(machine) {
  return machine.run(async (driver, config) => {
    const [reading] = await feedsOf(driver, config).readAll(config.podcasts, () => undefined);
    const { feed, details } = await driver.run(reading.whole());
    return feed.items.map((_, index) => details.at(index).notes);
  });
}

test.each([0, 1, 64, 65, 130])('a feed of %i items comes out of the cache as it went in', async (count) => {
  const { machine, episodes } = subscribed(count);
  machine.host.feed(episodes);
  const fetched = await machine.plan();
  expect(episodesOf(fetched)).toHaveLength(count);
  expect(await machine.plan({ offline: true })).toEqual(fetched);
});

describe('validators', () => {
  async function behindFrozenHost() {
    const { machine, episodes } = subscribed(3);
    machine.host.feed(episodes.slice(0, 1), frozen);
    await machine.plan();
    machine.host.feed(episodes.slice(0, 2), frozen);
    expect(await titlesIn(machine)).toHaveLength(1);
    return { machine, episodes };
  }

  test('are ignored by --refresh, and for good once they are caught lying', async () => {
    const { machine, episodes } = await behindFrozenHost();
    expect(await titlesIn(machine, { refresh: true })).toHaveLength(2);
    await machine.plan();
    machine.host.feed(episodes, frozen);
    expect(await titlesIn(machine)).toHaveLength(3);
  });

  test('are checked by a whole fetch after three days', async () => {
    const { machine } = await behindFrozenHost();
    machine.nowMs += 3.1 * DAY_MS;
    expect(await titlesIn(machine)).toHaveLength(2);
  });

  test('that pass that check are trusted again', async () => {
    const { machine } = subscribed(1);
    for (const days of [0, 2, 2, 2]) {
      machine.nowMs += days * DAY_MS;
      await machine.plan();
    }
    expect(machine.host.requests.map(({ status }) => status)).toEqual([200, 304, 200, 304]);
  });

  test('go only to the URL that gave them', async () => {
    const { machine, episodes } = subscribed(2);
    const { host } = machine;
    const pointAt = (path, items) => host.file('/feed.xml', '', redirect(host.feed(items, { path, ...frozen })));
    pointAt('/a.xml', [episodes[0]]);
    await machine.plan();
    await machine.plan();
    pointAt('/b.xml', episodes);
    expect(await titlesIn(machine)).toHaveLength(2);
    const conditional = host.requests.filter(({ headers }) => headers['if-modified-since']);
    expect(conditional.map(({ path }) => path)).toEqual(['/a.xml']);
  });
});

describe('after an upgrade', () => {
  /** The cache as a build left it whose parser read every title as "Wrong". */
  async function upgraded() {
    const { machine } = subscribed(1);
    const parser = await import('../../src/feed/parse.ts');
    const { parseFeed } = parser;
    const olderParser = vi.spyOn(parser, 'parseFeed').mockImplementation((...given) => {
      const parse = parseFeed(...given);
      for (const item of parse.feed.items) item.title = 'Wrong';
      return parse;
    });
    onTestFinished(() => vi.unstubAllGlobals());
    vi.stubGlobal('BUILD_HASH', 'older');
    await machine.plan().finally(() => olderParser.mockRestore());
    expect(await titlesIn(machine)).toEqual(['Wrong']);
    vi.stubGlobal('BUILD_HASH', 'newer');
    return machine;
  }

  test('a feed is parsed afresh, though its host says that nothing has changed', async () => {
    const machine = await upgraded();
    expect(await titlesIn(machine)).toEqual(['Part 1']);
    expect(machine.host.requests.at(-1).status).toBe(304);
  });

  test('--offline has a copy', async () => {
    expect(await titlesIn(await upgraded(), { offline: true })).toEqual(['Part 1']);
  });

  test('a failing host leaves a copy to go on from', async () => {
    const machine = await upgraded();
    machine.host.routes.clear();
    expect(await titlesIn(machine)).toEqual(['Part 1']);
  });
});

describe('a feed that differs in each reply', () => {
  async function changing() {
    const { machine, episodes } = subscribed(3);
    for (const episode of episodes) episode.notes = `About ${episode.title}`;
    let replies = 0;
    const publish = (items) =>
      machine.host.feed(items, { etag: false, extra: `<lastBuildDate>${replies++}</lastBuildDate>` });
    publish(episodes.slice(1));
    await machine.plan();
    return { machine, episodes, publish };
  }

  test('is not written again while it reads the same', async () => {
    const { machine, episodes, publish } = await changing();
    publish(episodes.slice(1));
    await machine.plan();
    expect(machine.world.trace.filter((line) => line.startsWith(`append ${CACHE}`))).toEqual([]);
  });

  test('keeps each item with its own notes as items come and change', async () => {
    const { machine, episodes, publish } = await changing();
    publish(episodes);
    expect(await notesIn(machine)).toEqual(['About Part 1', 'About Part 2', 'About Part 3']);
    publish(episodes.with(1, { ...episodes[1], notes: 'Mended' }));
    expect(await notesIn(machine)).toEqual(['About Part 1', 'Mended', 'About Part 3']);
  });

  test('does not carry damaged notes over', async () => {
    const { machine, episodes, publish } = await changing();
    const file = Buffer.from(machine.disk.read(cachedPath(machine)));
    file.write('Rotten', file.lastIndexOf('About '));
    machine.disk.write(cachedPath(machine), file);
    publish(episodes);
    expect(await notesIn(machine)).toEqual(['About Part 1', 'About Part 2', 'About Part 3']);
  });
});

test.each([
  ['cut short', (file) => file.subarray(0, -9)],
  ['without its start', (file) => file.subarray(9)],
  ['of another kind', () => Buffer.from('{"version":"0.1.0"}\n{}[]')],
])('a cache file that is %s is no copy', async (_, spoil) => {
  const { machine } = subscribed(1);
  await machine.plan();
  machine.disk.write(cachedPath(machine), spoil(machine.disk.read(cachedPath(machine))));
  expect((await machine.plan({ offline: true })).podcasts[0].error).toContain('not in the cache');
  expect(await titlesIn(machine)).toEqual(['Part 1']);
});

test('a reading keeps its notes when the file is written again with new links', async () => {
  const { machine, episodes } = subscribed(1, { notes: 'Words' });
  const { details } = await machine.run(async (driver, config) => {
    const feeds = feedsOf(driver, config);
    const [reading] = await feeds.readAll(config.podcasts, () => undefined);
    machine.host.feed([{ ...episodes[0], url: `${episodes[0].url}?pass=2` }]);
    await feeds.reread(config.podcasts[0]);
    return driver.run(reading.whole());
  });
  expect(details.at(0).notes).toBe('Words');
});

test('runs that cache a feed at the same time do not spoil it for each other', async () => {
  const { machine } = subscribed(2, { notes: 'Words' });
  expect(await Promise.all([1, 2, 3].map(() => notesIn(machine)))).toEqual(Array(3).fill(['Words', 'Words']));
  expect(machine.shown.flat().filter(({ type }) => type === 'warning')).toEqual([]);
});

test('rereading fetches a feed whole, once for those who ask together', async () => {
  const { machine } = subscribed(1);
  await machine.run(async (driver, config) => {
    const feeds = feedsOf(driver, config);
    const reread = () => feeds.reread(config.podcasts[0]);
    await feeds.readAll(config.podcasts, () => undefined);
    await Promise.all([reread(), reread()]);
    await reread();
  });
  expect(machine.host.requests.map(({ status }) => status)).toEqual([200, 200, 200]);
});
