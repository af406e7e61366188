import { describe, expect, test } from 'vitest';
import { bytes, mp3 } from '../../fixtures/mp3.mjs';
import { soundOf, soundsIn, soundsOf, workOf } from '../support/episodes.ts';
import { LIBRARY } from './machine.ts';
import { expectRest, FIRST, FOURTH, SECOND, synced, THIRD } from './synced.ts';

const DAY_MS = 86_400_000;
const namesIn = (machine) => Object.keys(machine.trash).map((path) => path.split('/').at(-1));

/** Three episodes, of which the first two have been pruned. */
async function pruned(settings, more) {
  const { machine, url, episodes } = await synced(settings, { notes: 'Notes' });
  const whole = machine.files;
  machine.configure({ url, ...settings, latest: 1, prune: true }, more);
  expect(await machine.sync()).toMatchObject({ failed: 0, removed: 2 });
  return { machine, url, episodes, whole };
}

describe('a pruned episode', () => {
  test('comes back with its sidecars and no download, though the feed dropped it', async () => {
    const settings = { sidecars: ['notes'], afterDownload: ['notify'] };
    const { machine, url, episodes, whole } = await pruned(settings);
    expect(namesIn(machine)).toHaveLength(4);
    machine.host.feed(episodes.slice(2));
    machine.configure({ url, ...settings, prune: true });
    expect(workOf(await machine.plan())).toEqual([1, 2].map((number) => `Part ${number} trashed: restore restore`));
    await expectRest(machine);
    expect([machine.files, machine.trash, machine.commands.length]).toEqual([whole, {}, 3]);
  });

  test('comes back under the name of today, and onto no file of the user', async () => {
    const { machine, url } = await pruned();
    machine.configure({ url, path: '{podcast}/{title}' });
    const plan = await machine.plan();
    machine.put('Night Radio/Part 1.mp3', 'mine');
    expect(await machine.apply(plan)).toMatchObject({ failed: 1 });
    await expectRest(machine);
    expect(machine.read('Night Radio/Part 1.mp3').toString()).toBe('mine');
    expect(machine.paths).toHaveLength(4);
  });

  test.each([
    ['gone', (machine, path) => machine.delete(path)],
    ['damaged', (machine, path) => machine.put(path, bytes(machine.read(path).subarray(0, -1), '!'))],
  ])('is fetched if its copy in the trash is %s', async (_, spoil) => {
    const { machine, url, episodes } = await pruned();
    spoil(machine, `.seance/trash/${Object.keys(machine.trash)[0]}`);
    machine.configure(url);
    await machine.sync();
    await machine.sync();
    expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
  });
});

describe('a sidecar in the trash', () => {
  const SETTINGS = { sidecars: ['notes'] };
  const NOTES = FIRST.replace('mp3', 'notes.txt');

  test("does not come back onto the user's own file", async () => {
    const { machine, url } = await pruned(SETTINGS);
    machine.put(NOTES, 'my own notes');
    machine.configure({ url, ...SETTINGS });
    await expectRest(machine);
    expect(machine.read(NOTES).toString()).toBe('my own notes');
  });

  test('that was cut short is written anew', async () => {
    const { machine, url, whole } = await pruned(SETTINGS);
    machine.put(`.seance/trash/${Object.keys(machine.trash).find((path) => path.endsWith('Part 1.notes.txt'))}`, 'N');
    machine.configure({ url, ...SETTINGS });
    await expectRest(machine);
    expect(machine.files).toEqual(whole);
  });
});

describe('the trash', () => {
  test('keeps what the user put there, and what is not yet due comes back', async () => {
    const { machine, url, episodes } = await synced();
    machine.put('.seance/trash/mine/recording.mp3', 'mine');
    for (const latest of [2, 1, 1]) {
      machine.configure({ url, latest, prune: true });
      await machine.sync();
      machine.nowMs += 10 * DAY_MS;
    }
    machine.host.feed(episodes.slice(2));
    machine.configure(url);
    await expectRest(machine);
    expect([machine.paths, namesIn(machine)]).toEqual([[SECOND, THIRD], ['recording.mp3']]);
  });

  test('gives up nothing for a download that fails for another reason than room', async () => {
    const { machine, episodes } = await pruned();
    machine.host.feed([...episodes, machine.host.episode(4, { status: 404 })]);
    await machine.sync();
    expect(namesIn(machine)).toHaveLength(2);
  });

  test('that is off keeps no copy of a repaired file', async () => {
    const { machine, url } = await synced();
    machine.put(FIRST, machine.read(FIRST).subarray(0, 5000));
    machine.configure(url, { trash: 'off' });
    await machine.sync();
    expect(machine.world.trace.filter((line) => line.startsWith('clone'))).toEqual([]);
  });

  test.each([
    [undefined, 14],
    ['2d', 2],
  ])('with %s keeps a file for %i days', async (trash, days) => {
    const { machine } = await pruned({}, { trash });
    machine.put('.seance/trash/mine/notes.txt', 'mine');
    machine.nowMs += days * DAY_MS - 60_000;
    await machine.sync();
    expect(namesIn(machine)).toHaveLength(3);
    machine.nowMs += 60_000;
    await machine.sync();
    expect(namesIn(machine)).toEqual(['notes.txt']);
  });

  test('that is off keeps nothing', async () => {
    const { machine } = await pruned({}, { trash: 'off' });
    expect([machine.paths, machine.trash]).toEqual([[THIRD], {}]);
  });

  test('still gives back what is overdue, and is not emptied by another config', async () => {
    const { machine, url, whole } = await pruned();
    machine.configFile = '/home/other.yaml';
    machine.configure([], { trash: 'off' });
    await machine.sync();
    machine.configFile = '/home/seance.yaml';
    machine.nowMs += 20 * DAY_MS;
    machine.configure(url);
    await expectRest(machine);
    expect(machine.files).toEqual(whole);
  });

  test.each([
    ['gives up its oldest for a download that needs the room', 5000, ['2024-03-02 Part 2.mp3']],
    [
      'gives up nothing for a size that it could not make room for',
      1e9,
      ['2024-03-01 Part 1.mp3', '2024-03-02 Part 2.mp3'],
    ],
  ])('%s', async (_, shortBytes, kept) => {
    const { machine, url, episodes } = await synced();
    for (const latest of [2, 1]) {
      machine.nowMs += DAY_MS;
      machine.configure({ url, latest, prune: true });
      await machine.sync();
    }
    machine.freeBytes = 10e6;
    machine.host.feed([...episodes, machine.host.episode(4, { length: (machine.freeBytes + shortBytes) / 2 })]);
    machine.configure({ url, latest: 1 });
    await machine.sync();
    expect([namesIn(machine), machine.paths]).toEqual([kept, [THIRD, FOURTH]]);
  });

  test('gives up room when a disk that showed plenty turns out full', async () => {
    const { machine, url, episodes } = await pruned();
    machine.host.feed([...episodes, machine.host.episode(4)]);
    machine.configure({ url, latest: 1 });
    const isFull = (action) => action.type === 'saveBody' && namesIn(machine).length > 0;
    const tamper = ({ id }, action) =>
      isFull(action) ? { id, type: 'failed', failure: { kind: 'disk-full', path: LIBRARY } } : undefined;
    expect(
      await machine.sync({
        tamper: (message, action) => (message.type !== 'progress' && tamper(message, action)) || message,
      }),
    ).toMatchObject({ failed: 0, done: 1 });
    expect(machine.warnings).toEqual([expect.stringContaining('to make room')]);
  });

  test('takes the file that a repair or `again` replaces', async () => {
    const { machine, episodes } = await synced();
    const cut = machine.read(FIRST).subarray(0, 7000);
    const old = machine.read(SECOND);
    machine.put(FIRST, cut);
    episodes[1].body = mp3('corrected');
    const again = [(await machine.episodes()).find(({ title }) => title === 'Part 2').id];
    const plan = await machine.plan({ again });
    expect(workOf(plan)).toEqual(['Part 1 truncated: download tag publish', 'Part 2 requested: download tag publish']);
    await machine.apply(plan);
    expect(machine.read(SECOND), 'a plan alone replaces nothing').toEqual(old);
    await machine.apply(plan, {}, { again });
    expect(soundOf(machine.read(SECOND))).toBe(soundOf(episodes[1].body));
    expect(Object.values(machine.trash)).toEqual(expect.arrayContaining([cut, old]));
  });
});
