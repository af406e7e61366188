import { describe, expect, test } from 'vitest';
import { putInPlace } from '../../src/apply/task/install.ts';
import { withLockedLibrary } from '../../src/store/locked.ts';
import { LIBRARY, Machine } from './machine.ts';
import { atFirst, dieAt, doing, intending } from './moments.ts';
import { FIRST, synced } from './synced.ts';

const MINE = Buffer.from('my own recording');

describe.each(['a disk', 'a pool'])('on %s, a file is never overwritten', (kind) => {
  const isPool = kind === 'a pool';
  const lastMoment = isPool ? intending(/"original"/) : intending(/\.mp3/);

  test.each([
    ['during the download', doing('saveBody')],
    ['at the last moment', lastMoment],
  ])('that appears %s', async (_when, moment) => {
    const machine = new Machine();
    machine.disk.isPool = isPool;
    machine.configure(machine.host.feed(machine.host.episodes(1)));
    await machine.sync(atFirst(moment, () => machine.put(FIRST, MINE)));
    expect(machine.problems).toMatchObject([{ kind: 'occupied' }]);
    expect(machine.disk.list(`${LIBRARY}/Night Radio`)).toHaveLength(1);
    expect(await machine.sync()).toMatchObject({ failed: 0 });
    expect([machine.read(FIRST), machine.paths.length]).toEqual([MINE, 2]);
  });

  test('that appears where another is moving to', async () => {
    const { machine, url } = await synced({ latest: 1 });
    const { files } = machine;
    machine.disk.isPool = isPool;
    machine.configure({ url, latest: 1, path: 'Other/{title}' });
    await machine.sync(atFirst(lastMoment, () => machine.put('Other/Part 3.mp3', MINE)));
    expect(machine.files).toEqual({ ...files, 'Other/Part 3.mp3': MINE });
    machine.delete('Night Radio');
    expect(await machine.verify()).not.toHaveProperty(['Other/Part 3.mp3']);
  });

  test.each([
    ['its time', (bytes) => ({ bytes: Buffer.from(bytes).fill(1, 5000, 5010), modifiedMs: 1e9 })],
    ['its size', (bytes) => ({ bytes: Buffer.concat([bytes, MINE]) })],
  ])('that is edited while it is being retagged, changing only %s', async (_what, edit) => {
    const { machine, episodes } = await synced();
    machine.disk.isPool = isPool;
    machine.host.feed(episodes.with(0, { ...episodes[0], title: 'Part one' }));
    const change = edit(machine.read(FIRST));
    await machine.sync(atFirst(lastMoment, () => machine.disk.update(`${LIBRARY}/${FIRST}`, change)));
    expect(machine.read(FIRST).equals(change.bytes)).toBe(true);
  });
});

test("the user's file is not taken for one that a run was about to move when it died", async () => {
  const { machine, url } = await synced({ latest: 1 });
  machine.configure({ url, latest: 1, path: 'Other/{title}' });
  await machine.sync(dieAt(doing('rename', /Other/)));
  machine.put('Other/Part 3.mp3', MINE);
  expect(Object.values(await machine.verify())).toEqual(['intact']);
});

test('a file that cannot be opened still counts as being there', async () => {
  const machine = new Machine();
  machine.configure(machine.host.feed(machine.host.episodes(1)));
  const plan = await machine.plan();
  const appear = atFirst(doing('saveBody'), () => machine.put(FIRST, MINE));
  const beforeAction = (action) => (doing('read', /Part 1/)(action) ? 'denied' : appear.beforeAction(action));
  await machine.apply(plan, { beforeAction });
  expect(machine.files).toEqual({ [FIRST]: MINE });
});

test.each([1, 2, 3, 4])('of two files that race for one name, one loses (seed %i)', async (seed) => {
  const machine = new Machine({ seed, ignoresCase: true });
  machine.configure([]);
  for (const name of ['a', 'b']) machine.put(name, name);
  await machine.run((driver, config) =>
    withLockedLibrary(driver, config, (journal) => {
      const put = (from, to) => putInPlace({ run: { config, journal } }, { from, to, entry: { podcast: from } });
      return Promise.allSettled([driver.run(put('a', 'same')), driver.run(put('b', 'SAME'))]);
    }),
  );
  expect(Object.values(machine.files).map(String).sort()).toEqual(['a', 'b']);
});
