import { describe, expect, test } from 'vitest';
import { LIBRARY, Machine } from './machine.ts';
import { atFirst, dieAt, doing, loseAllUnflushed } from './moments.ts';
import { expectRest, synced, THIRD } from './synced.ts';

const MOVED = 'Other/Part 3.mp3';
const STAND_IN = /\.seance-\w+\.new$/;

/** A pool with one episode, which the next sync moves to another folder. */
async function aboutToMove() {
  const { machine, url } = await synced({ latest: 1 });
  machine.disk.isPool = true;
  machine.configure({ url, latest: 1, path: 'Other/{title}' });
  return machine;
}

const allPaths = ({ disk }) => Object.keys(disk.files(LIBRARY)).filter((path) => !path.startsWith('.seance/'));

test('a moved file keeps its bytes and its time', async () => {
  const machine = await aboutToMove();
  const [bytes, info] = [machine.read(THIRD), machine.disk.stat(`${LIBRARY}/${THIRD}`)];
  await expectRest(machine);
  expect([machine.files, machine.disk.stat(`${LIBRARY}/${MOVED}`)]).toEqual([{ [MOVED]: bytes }, info]);
  expect(machine.emptyFolders).toEqual([]);
});

test.each([
  ['its time', (bytes) => ({ bytes: Buffer.from(bytes).fill(1, 5000, 5010), modifiedMs: 1e9 })],
  ['its size', (bytes) => ({ bytes: Buffer.concat([bytes, bytes]) })],
])('a file that is edited while it is copied stays, though only %s changes', async (_what, edit) => {
  const machine = await aboutToMove();
  const change = edit(machine.read(THIRD));
  await machine.sync(atFirst(doing('setTime'), () => machine.disk.update(`${LIBRARY}/${THIRD}`, change)));
  expect(machine.read(THIRD).equals(change.bytes)).toBe(true);
  expect(machine.warnings).toEqual([expect.stringContaining('both are kept')]);
});

test('a download that reads back differently is not published', async () => {
  const machine = new Machine();
  machine.disk.isPool = true;
  machine.configure(machine.host.feed(machine.host.episodes(1)));
  const rot = ({ from }) => machine.disk.update(from, { bytes: Buffer.from(machine.disk.read(from)).fill(1, 90, 99) });
  await machine.sync(atFirst(doing('copy', STAND_IN), rot));
  expect([machine.problems, allPaths(machine)]).toMatchObject([[{ kind: 'disk-error' }], []]);
});

test.each(['copy', 'flush', 'rename'])('a copy that fails at its %s leaves the file where it was', async (type) => {
  const machine = await aboutToMove();
  const touchesStandIn = (action) =>
    action.type === type && STAND_IN.test(type === 'copy' ? action.to : (action.path ?? action.from));
  await machine.sync(atFirst(touchesStandIn, () => 'disk-full'));
  expect([machine.problems, allPaths(machine)]).toMatchObject([[{ kind: 'disk-full' }], [THIRD]]);
  await expectRest(machine);
  expect(allPaths(machine)).toEqual([MOVED]);
});

test('a copy that cannot be cleared away goes in the next run', async () => {
  const machine = await aboutToMove();
  const beforeAction = ({ type, path }) => /flush|remove/.test(type) && STAND_IN.test(path) && 'disk-error';
  await machine.sync({ beforeAction });
  expect(machine.events.filter(({ type }) => type === 'failed')).toHaveLength(1);
  machine.configure([]);
  await machine.sync();
  expect(allPaths(machine)).toEqual([THIRD]);
});

test('Ctrl-C during the copy leaves the file where it was', async () => {
  const machine = await aboutToMove();
  await machine.sync(atFirst(doing('copy', STAND_IN), () => machine.world.interrupt()));
  expect(allPaths(machine)).toEqual([THIRD]);
});

test('an original that may not be removed is a warning, and holds up no later run', async () => {
  const machine = await aboutToMove();
  const beforeAction = (action) => doing('remove', /Part 3/)(action) && 'denied';
  expect(await machine.sync({ beforeAction })).toMatchObject({ failed: 0 });
  expect([machine.warnings, machine.paths]).toEqual([[expect.stringContaining('you can delete it')], [THIRD, MOVED]]);
});

describe('after a run that died', () => {
  const renamingStandIn = ({ type, from }) => type === 'rename' && STAND_IN.test(from);

  /** Opens the library, and does no more. */
  async function tidy(machine) {
    machine.configure([]);
    await machine.sync();
  }

  test('before the copy had its name, the copy goes', async () => {
    const machine = await aboutToMove();
    await machine.sync(dieAt(renamingStandIn));
    await tidy(machine);
    expect(allPaths(machine)).toEqual([THIRD]);
  });

  test('once the copy had its name, the original goes', async () => {
    const machine = await aboutToMove();
    await machine.sync(dieAt(doing('remove', /Part 3/)));
    expect(machine.paths).toEqual([THIRD, MOVED]);
    await tidy(machine);
    expect(allPaths(machine)).toEqual([MOVED]);
  });

  test("the original stays if another file has taken the copy's place", async () => {
    const machine = await aboutToMove();
    await machine.sync(dieAt(doing('remove', /Part 3/)));
    machine.put(MOVED, 'mine');
    await tidy(machine);
    expect(machine.paths).toEqual([THIRD, MOVED]);
  });
});

test('a power cut after a move leaves the whole copy, and does not bring the original back', async () => {
  const machine = await aboutToMove();
  machine.put('Night Radio/mine.txt', 'mine');
  const { [THIRD]: audio, ...others } = machine.files;
  await machine.sync();
  loseAllUnflushed(machine.disk);
  expect(machine.files).toEqual({ ...others, [MOVED]: audio });
});

test('an original that a failing disk keeps goes in the next run', async () => {
  const machine = await aboutToMove();
  await machine.sync(atFirst(doing('remove', /Part 3/), () => 'disk-error'));
  await expectRest(machine);
  expect(machine.paths).toEqual([MOVED]);
});
