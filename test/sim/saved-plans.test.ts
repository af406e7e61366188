import { describe, expect, test } from 'vitest';
import { episodesOf, workOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';
import { expectRest, FIRST, FOURTH, SECOND, synced, THIRD } from './synced.ts';

const PRUNING = { latest: 1, prune: true };

describe('a saved plan', () => {
  test('keeps an old episode for a replacement that fails, whichever setting rejects it', async () => {
    const { machine, url, episodes } = await synced();
    machine.host.feed([...episodes, machine.host.episode(4, { status: 404 })]);
    machine.configure({ url, since: '2024-03-03', prune: true });
    await machine.apply(await machine.plan());
    expect(machine.paths).toEqual([SECOND, THIRD]);
  });

  test('removes nothing once one of its downloads turns out to be an episode that it would remove', async () => {
    const { machine, url, episodes } = await synced();
    const rerun = machine.host.episode(9, { body: episodes[0].body, title: 'Part 1' });
    machine.host.feed([...episodes.slice(1), rerun]);
    machine.configure({ url, since: '2024-03-03', prune: true });
    expect(await machine.apply(await machine.plan())).toMatchObject({ removed: 0 });
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('removes only what the patterns of today reject', async () => {
    const { machine, url } = await synced();
    machine.configure({ url, exclude: ['1', '2'], prune: true });
    const plan = await machine.plan();
    machine.configure({ url, exclude: '1', prune: true });
    await machine.apply(plan);
    expect(machine.paths).toEqual([SECOND, THIRD]);
  });

  test.each([
    ['restore', [SECOND]],
    ['skip', []],
  ])("counts a file that has been deleted since as the config's `deleted: %s` says", async (deleted, paths) => {
    const { machine, url } = await synced();
    machine.configure({ url, ...PRUNING, deleted });
    const plan = await machine.plan();
    machine.delete(THIRD);
    await machine.apply(plan);
    expect(machine.paths).toEqual(paths);
  });

  test('does not fetch again what was deleted for good after its first run', async () => {
    const { machine, url, episodes } = await synced();
    machine.host.feed([...episodes, machine.host.episode(4)]);
    machine.configure({ url, deleted: 'skip' });
    const plan = await machine.plan();
    await machine.apply(plan);
    machine.delete(FOURTH);
    await machine.apply(plan);
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test("does not claim the user's file that has come to lie where it would publish", async () => {
    const machine = new Machine();
    machine.configure(machine.host.feed(machine.host.episodes(1)));
    const plan = await machine.plan();
    machine.put(FIRST, machine.host.episode(7).body);
    await machine.apply(plan);
    expect([machine.problems[0].kind, await machine.verify()]).toEqual(['occupied', {}]);
  });

  test('does not compare again what its first run found to be a known episode', async () => {
    const { machine, episodes } = await synced();
    machine.host.feed([...episodes.slice(1), machine.host.episode(9, { body: episodes[0].body })]);
    const plan = await machine.plan();
    for (const downloads of [1, 0]) {
      await machine.apply(plan);
      expect(machine.host.asked('/audio/')).toHaveLength(downloads);
    }
  });

  test.each([
    ['is back already', (machine) => machine.sync(), 0],
    ['has left the trash', (machine) => machine.delete('.seance/trash'), 2],
  ])('restores nothing that %s', async (_, meanwhile, failed) => {
    const { machine, url } = await synced();
    machine.configure({ url, ...PRUNING });
    await machine.sync();
    machine.configure(url);
    const plan = await machine.plan();
    await meanwhile(machine);
    expect(await machine.apply(plan)).toMatchObject({ done: 0, failed });
    expect(machine.problems.filter(({ kind }) => kind !== 'stale')).toEqual([]);
  });

  test('does not vouch for an entry that has since been given another name and `prune`', async () => {
    const { machine, url } = await synced();
    const plan = await machine.plan();
    machine.configure({ url, name: 'Phone', ...PRUNING });
    await machine.apply(plan);
    await machine.sync();
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('that was edited removes no file that was kept on purpose', async () => {
    const { machine, url } = await synced();
    machine.configure({ url, ...PRUNING });
    const plan = await machine.plan();
    const kept = 'Night Radio/favourite.mp3';
    machine.put(kept, machine.read(FIRST));
    for (const path of [FIRST, '.seance']) machine.delete(path);
    await expectRest(machine);
    episodesOf(plan)[0].steps[0].path = kept;
    await machine.apply(plan);
    expect(machine.paths).toEqual([THIRD, kept]);
    expect(workOf(await machine.plan())).toEqual([]);
  });
});
