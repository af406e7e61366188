import { describe, expect, test } from 'vitest';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { subscribed } from './subscribed.ts';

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

  test('hold an entry once that was corrected after it was archived, but two that share only a guid', async () => {
    const { machine, episodes } = subscribed(2);
    const [first, second] = episodes;
    const archived = [
      { ...first, title: 'Prat 1' },
      { ...second, guid: first.guid },
    ];
    const older = machine.host.feed(archived, { path: '/2024.xml' });
    machine.host.feed([first], { extra: `<atom:link rel="prev-archive" href="${older}"/>` });
    expect((await machine.plan()).podcasts[0].episodes.map(({ title }) => title)).toEqual(['Part 1', 'Part 2']);
  });

  test('that are gone name the ways to end the error', async () => {
    const { machine } = subscribed(1);
    machine.host.feed([], { status: 410 });
    expect((await machine.plan()).podcasts[0].error).toMatch(/410.*`paused: true`.*`seance remove`/);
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
