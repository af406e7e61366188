import { describe, expect, test } from 'vitest';
import { bytes } from '../../fixtures/mp3.mjs';
import { episodesOf, retagged, soundsIn, soundsOf, workOf } from '../support/episodes.ts';
import { expectRest, FIRST, FOURTH, SECOND, synced, THIRD } from './synced.ts';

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
    const { machine, url, episodes } = await synced();
    machine.put(FIRST, retagged(machine.read(FIRST)));
    machine.put(SECOND, bytes(machine.read(SECOND).subarray(0, -1), '!'));
    machine.put(THIRD, machine.read(THIRD));
    machine.host.feed([...episodes, machine.host.episode(4)]);
    machine.configure({ url, latest: 1, prune: true });
    await machine.sync();
    expect(machine.warnings).toEqual([expect.stringContaining(`"${FIRST}", "${SECOND}"`)]);
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST, SECOND, FOURTH]);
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
