import { describe, expect, test } from 'vitest';
import { workOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';
import { subscribed } from './subscribed.ts';
import { expectRest, FIRST, SECOND, synced, THIRD } from './synced.ts';

const idOf = async (machine, title) => (await machine.episodes()).find((episode) => episode.title === title).id;
const statesOf = async (machine) => (await machine.episodes()).map(({ state }) => state);

test('an included episode is wanted whatever the selection says, also after its guid has changed', async () => {
  const { machine, url, episodes } = await synced({ latest: 1, prune: true });
  machine.configure({ url, latest: 1, prune: true, include: [await idOf(machine, 'Part 1')] });
  await machine.sync();
  machine.host.feed(episodes.map((episode) => ({ ...episode, guid: `new-${episode.guid}` })));
  await expectRest(machine);
  expect(await statesOf(machine)).toEqual(['held', 'left-out', 'held']);
});

test('include brings back a deleted episode, and warns of an id that is none', async () => {
  const { machine, url } = await synced({ deleted: 'skip' });
  machine.delete(SECOND);
  expect(await statesOf(machine)).toEqual(['held', 'deleted', 'held']);
  machine.configure({ url, deleted: 'skip', include: [await idOf(machine, 'Part 2'), 'abcdef0123456789'] });
  await machine.sync();
  expect([machine.paths, machine.warnings]).toEqual([
    [FIRST, SECOND, THIRD],
    [expect.stringContaining('abcdef0123456789')],
  ]);
});

test('a skipped episode is never fetched: not by an old plan, and not under a new guid', async () => {
  const machine = new Machine();
  const episodes = machine.host.episodes(3);
  const url = machine.host.feed(episodes);
  machine.configure(url);
  const plan = await machine.plan();
  machine.configure({ url, skip: [await idOf(machine, 'Part 2')] });
  await machine.apply(plan);
  await expectRest(machine);
  machine.host.feed(episodes.map((episode) => ({ ...episode, guid: `new-${episode.guid}` })));
  await expectRest(machine);
  expect(await statesOf(machine)).toEqual(['held', 'skipped', 'held']);
});

describe('a paused podcast', () => {
  test('sends no request and prunes nothing, but its files still move', async () => {
    const { machine, url } = await synced();
    machine.configure({ url, paused: true, latest: 1, prune: true, path: '{title}' });
    await expectRest(machine);
    expect(await statesOf(machine)).toEqual(['held', 'held', 'held']);
    expect([machine.host.requests, machine.paths]).toEqual([[], ['Part 1.mp3', 'Part 2.mp3', 'Part 3.mp3']]);
  });

  test('is not fetched or pruned by a plan from before', async () => {
    const { machine, url, episodes } = await synced();
    machine.configure({ url, latest: 1, prune: true });
    const pruning = await machine.plan();
    machine.host.feed([...episodes, machine.host.episode(4)]);
    const fetching = await machine.plan();
    machine.configure({ url, latest: 1, prune: true, paused: true });
    for (const plan of [pruning, fetching]) {
      await machine.apply(plan);
      expect([machine.host.requests, machine.paths]).toEqual([[], [FIRST, SECOND, THIRD]]);
    }
  });
});

describe('a link that is refused', () => {
  function signing(count) {
    const machine = new Machine();
    const host = { pass: 1 };
    const episodes = machine.host.episodes(count, {
      answer: ({ target }) => (target.endsWith(`=${host.pass}`) ? undefined : { status: 403 }),
    });
    const sign = (items) => machine.host.feed(items.map((item) => ({ ...item, url: `${item.url}?sig=${host.pass}` })));
    machine.configure(sign(episodes));
    return { machine, host, episodes, sign };
  }

  test('is looked up again in the feed, which adds no episode to a saved plan', async () => {
    const { machine, host, episodes, sign } = signing(3);
    const plan = await machine.plan();
    host.pass++;
    sign([...episodes, machine.host.episode(4)]);
    expect(await machine.apply(plan)).toMatchObject({ done: 3, failed: 0 });
    expect(machine.host.asked('/feed.xml')).toHaveLength(1);
    expect(workOf(await machine.plan())).toEqual(['Part 4 missing: download tag publish']);
  });

  test('for good costs one look-up for the whole podcast, and its advice names `seance skip`', async () => {
    const { machine, host } = signing(12);
    host.pass++;
    expect(await machine.sync()).toMatchObject({ failed: 12 });
    expect([machine.host.asked('/feed.xml').length, machine.host.asked('/audio').length]).toEqual([2, 12]);
    expect(machine.problems[0].advice).toMatch(/seance skip \w{16} \w{16}/);
  });
});

test('a host that fails run after run gets the advice to skip, and one that fails once does not', async () => {
  const { machine } = subscribed(1, { status: 500 });
  await machine.sync();
  expect(machine.problems[0].advice).not.toContain('seance skip');
  await machine.sync();
  expect(machine.problems[0].advice).toContain('seance skip');
});
