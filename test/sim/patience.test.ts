import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { LIBRARY, Machine } from './machine.ts';
import { expectRest, synced } from './synced.ts';

function subscribed(count, fields, more) {
  const machine = new Machine();
  const episodes = machine.host.episodes(count, fields);
  machine.configure(machine.host.feed(episodes), more);
  return { machine, episodes };
}

const retries = (machine) => machine.events.filter(({ reason }) => reason === 'retry');

describe('retries', () => {
  test('back off, up to the budget', async () => {
    const { machine } = subscribed(1, { status: 500 });
    await machine.sync();
    const waits = retries(machine).map(({ ms }) => ms);
    expect(waits).toHaveLength(5);
    expect(waits).toEqual(waits.toSorted((a, b) => a - b));
    expect(machine.problems).toMatchObject([{ kind: 'http', transient: true }]);
  });

  test('are refilled by progress, but not by a host that starts over each time', async () => {
    const resuming = subscribed(1, { body: mp3(1, 100_000), cutAfter: 9000 }, { network: { retries: 1 } });
    expect(await resuming.machine.sync()).toMatchObject({ done: 1 });
    const restarting = subscribed(1, { cutAfter: 9000, ranges: false });
    expect(await restarting.machine.sync()).toMatchObject({ failed: 1 });
    expect(restarting.machine.host.asked('/audio/')).toHaveLength(6);
  });

  test.each([
    ['the network down', (machine) => Object.assign(machine, { isOffline: true })],
    [
      'a host that fails everything',
      (_machine, episodes) => episodes.map((episode) => Object.assign(episode, { status: 502 })),
    ],
  ])('are not repeated for each of a hundred episodes, with %s', async (_, breakDown) => {
    const { machine, episodes } = subscribed(100);
    const plan = await machine.plan();
    breakDown(machine, episodes);
    expect(await machine.apply(plan)).toMatchObject({ failed: 100 });
    expect(retries(machine).length).toBeLessThan(60);
  });

  test('stop across hosts too, once several cannot be reached', async () => {
    const { machine, episodes } = subscribed(100);
    machine.host.feed(episodes.map((episode, index) => ({ ...episode, url: `http://cdn${index}.test/a.mp3` })));
    const plan = await machine.plan();
    machine.isOffline = true;
    expect(await machine.apply(plan)).toMatchObject({ failed: 100 });
    expect(retries(machine).length).toBeLessThan(60);
  });
});

describe('Retry-After', () => {
  test('pauses that host, and no other', async () => {
    const machine = new Machine();
    const asked = [];
    const answer = ({ path }) =>
      asked.push([path, machine.nowMs]) === 1 ? { status: 429, headers: { 'retry-after': '120' } } : undefined;
    const busy = machine.host.episodes(4, { answer });
    const other = machine.host.episode(5, {
      date: '1 Jan 2020 10:00 GMT',
      answer,
      url: 'http://other.test/audio/5.mp3',
    });
    // A slow failure holds the second slot until the pause is known.
    const slow = machine.host.episode(6, {
      date: '4 Mar 2024 13:00 GMT',
      url: 'http://slow.test/audio/6.mp3',
      status: 500,
    });
    machine.configure(machine.host.feed([...busy, other, slow]), { concurrency: 2, network: { retries: 2 } });
    expect(await machine.sync()).toMatchObject({ done: 5 });
    const early = asked.slice(1).filter(([, atMs]) => atMs < asked[0][1] + 120_000);
    expect(early.map(([path]) => path)).toEqual(['/audio/5.mp3']);
  });

  test('for a cover holds up no audio', async () => {
    const { machine, episodes } = subscribed(20);
    machine.host.file('/cover.jpg', '', { status: 503, headers: { 'retry-after': '300' } });
    machine.host.feed(episodes, { extra: '<itunes:image href="/cover.jpg"/>' });
    expect(await machine.sync()).toMatchObject({ done: 20, failed: 0 });
    expect([machine.host.asked('/cover').length, retries(machine)]).toEqual([1, []]);
  });

  test('that is very long gives up for this run', async () => {
    const { machine } = subscribed(20, { status: 503, headers: { 'retry-after': '7200' } }, { concurrency: 1 });
    expect(await machine.sync()).toMatchObject({ failed: 20 });
    expect(machine.host.asked('/audio/')).toHaveLength(1);
    expect(machine.problems[19].message).toContain('2h00m');
  });
});

describe('feeds', () => {
  test.each([
    [{ status: 500 }],
    [{ body: Buffer.from('<rss><channel><item>') }],
    [{ body: Buffer.from('<html>Wait</html>') }],
  ])('that go bad are replaced by the cached copy, which stays', async (breakage) => {
    const { machine, episodes } = subscribed(2);
    await machine.plan();
    Object.assign(machine.host.routes.get('/feed.xml'), breakage);
    expect(await machine.sync()).toMatchObject({ done: 2, failed: 1 });
    expect(machine.problems[0].advice).toContain('cached copy');
    expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
    expect((await machine.plan({ offline: true })).podcasts[0]).not.toHaveProperty('error');
  });

  test('are read page by page, with a guard against loops and a limit', async () => {
    const { machine, episodes } = subscribed(2);
    const next = (page) => `<atom:link rel="next" href="${page}"/>`;
    machine.host.feed([episodes[0]], { extra: next('/2.xml') });
    machine.host.feed(episodes.toReversed(), { path: '/2.xml', extra: next('/feed.xml') });
    expect((await machine.plan()).summary.episodes).toBe(2);
    for (let page = 2; page < 600; page++)
      machine.host.feed([{ ...episodes[1], guid: page }], { path: `/${page}.xml`, extra: next(`/${page + 1}.xml`) });
    expect((await machine.plan()).podcasts[0].error).toContain('500 pages');
  });

  test('are read past a page of plain posts, and an item on two pages counts once', async () => {
    const { machine, episodes } = subscribed(3);
    const page = (number, items) =>
      machine.host.feed(items, {
        path: `/${number}.xml`,
        extra: `<atom:link rel="next" href="${number + 1}.xml"/><item><title>Post</title></item>`,
      });
    const pinned = (token) => ({ ...episodes[0], url: `${episodes[0].url}?t=${token}` });
    machine.configure([page(1, [pinned(1)]), page(2, []), page(3, [pinned(3), episodes[1]])][0]);
    machine.host.feed([pinned(4), { ...episodes[2], notes: 'Third' }], { path: '/4.xml' });
    expect((await machine.plan()).podcasts[0].episodes.map(({ steps }) => steps[1].tags.description)).toEqual([
      undefined,
      undefined,
      'Third',
    ]);
  });

  test('that have moved give advice', async () => {
    const { machine, episodes } = subscribed(1);
    machine.host.feed(episodes, { extra: '<itunes:new-feed-url>https://new.test/feed</itunes:new-feed-url>' });
    expect((await machine.plan()).podcasts[0].warnings).toEqual([
      expect.stringContaining('moved to https://new.test/feed'),
    ]);
    for (const [status, warnings] of [
      [302, []],
      [301, [expect.stringContaining('/there.xml')]],
    ]) {
      machine.host.feed([], { status, headers: { location: machine.host.feed(episodes, { path: '/there.xml' }) } });
      expect((await machine.plan()).podcasts[0].warnings).toEqual(warnings);
    }
  });
});

describe('the disk', () => {
  test.each(['disk-full', 'read-only'])('when %s gives one error, and keeps partial work', async (kind) => {
    const { machine } = subscribed(30, { body: mp3(1, 40_000) });
    const tamper = (message, { type, path }) =>
      type === 'saveBody' && message.type === 'done'
        ? { id: message.id, type: 'failed', failure: { kind, path } }
        : message;
    expect(await machine.sync({ tamper })).toMatchObject({ failed: 1, remaining: 30, interrupted: false });
    expect(machine.problems).toMatchObject([{ kind }]);
    expect(machine.workFiles.length).toBeGreaterThan(0);
  });

  test('that vanishes during a run gives one error, and is not made again', async () => {
    const { machine } = subscribed(30);
    const beforeStep = () => void (machine.paths.length === 2 && machine.delete(''));
    await machine.sync({ beforeStep });
    expect(machine.problems).toMatchObject([{ kind: 'disk-gone' }]);
    expect(machine.disk.stat(LIBRARY)).toBeNull();
  });

  test('that is not mounted is not filled with a new library', async () => {
    const { machine } = await synced();
    machine.mounts = ['/data', '/'];
    await expectRest(machine);
    machine.delete('');
    machine.mounts = ['/'];
    await expect(machine.sync()).rejects.toMatchObject({
      failure: { message: expect.stringContaining('not be mounted') },
    });
  });

  test('that is too small is warned of beforehand', async () => {
    const { machine } = subscribed(3);
    machine.freeBytes = 20_000;
    await machine.plan();
    expect(machine.warnings).toEqual([expect.stringContaining('may not fit')]);
  });
});

describe('the lock', () => {
  test.each([1, 2, 3, 4, 5, 6])('lets one of three runs that start together download (seed %i)', async (seed) => {
    const machine = new Machine({ seed });
    machine.configure(machine.host.feed(machine.host.episodes(3)));
    const outcomes = await Promise.allSettled([machine.sync(), machine.sync(), machine.sync()]);
    expect(machine.host.asked('/audio/')).toHaveLength(3);
    for (const { reason } of outcomes.filter(({ status }) => status === 'rejected'))
      expect(reason.failure.holder).toMatch(/pid \d on nas/);
  });

  test('of another machine holds until it falls silent', async () => {
    const { machine } = await synced();
    machine.put('.seance/lock/laptop,77,,1', '');
    await expect(machine.sync()).rejects.toMatchObject({
      failure: { holder: expect.stringContaining('pid 77 on laptop') },
    });
    machine.disk.clock += 130_000;
    await expectRest(machine);
  });
});
