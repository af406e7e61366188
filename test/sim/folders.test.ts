import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { flushFile } from '../../src/apply/task/install.ts';
import { makeFoldersFor, removeEmptiedFolders, respellFolders } from '../../src/store/folders.ts';
import { ask } from '../../src/world/job.ts';
import { LIBRARY, Machine } from './machine.ts';
import { loseAllUnflushed } from './moments.ts';

function library(options) {
  const machine = new Machine(options);
  machine.configure([]);
  machine.put('show/a', '');
  const run = (job) => machine.run((driver) => driver.run(job));
  return { machine, run, has: (path) => machine.disk.stat(`${LIBRARY}/${path}`) !== null };
}

test('a folder outlasts a power cut once any job may use it, however slow the flush', async () => {
  const { machine } = library();
  const flushed = new Set();
  function* outlastsAfterWaiting(ms) {
    yield* ask('sleep', { ms });
    yield* makeFoldersFor(LIBRARY, 'new/a', flushed);
    const disk = machine.disk.copy();
    loseAllUnflushed(disk);
    return disk.stat(`${LIBRARY}/new`) !== null;
  }
  const flushedMs = machine.nowMs + 10_000;
  const beforeStep = ({ queue }) => {
    for (const pending of queue) if (pending.action.type === 'flush') pending.dueMs = flushedMs;
  };
  const twoJobs = (driver) => Promise.all([0, 100].map((ms) => driver.run(outlastsAfterWaiting(ms))));
  expect(await machine.run(twoJobs, { beforeStep })).toEqual([true, true]);
});

test.each(['left/a', 'left/new/a'])(
  'a folder that a dead run never flushed outlasts a power cut once %s may go in',
  async (path) => {
    const { machine, run, has } = library();
    machine.disk.makeFolder(`${LIBRARY}/left`);
    await run(makeFoldersFor(LIBRARY, path, new Set()));
    loseAllUnflushed(machine.disk);
    expect(has(dirname(path))).toBe(true);
  },
);

test('a library that a dead run made and never flushed outlasts a power cut after the next sync', async () => {
  const machine = new Machine();
  machine.configure(machine.host.feed([machine.host.episode(1)]));
  machine.disk.makeFolder(`${LIBRARY}/.seance/work`, true);
  await machine.sync();
  loseAllUnflushed(machine.disk);
  expect(machine.paths).toHaveLength(1);
});

test('making a folder never makes a library that has vanished', async () => {
  const { machine, run } = library();
  machine.delete('.');
  await expect(run(makeFoldersFor(LIBRARY, 'show/a', new Set()))).rejects.toMatchObject({
    failure: { kind: 'not-found' },
  });
  expect(machine.disk.stat(LIBRARY)).toBe(null);
});

test('the work folder stays when it is emptied', async () => {
  const { machine, run, has } = library();
  machine.disk.makeFolder(`${LIBRARY}/.seance/work`, true);
  await run(removeEmptiedFolders(LIBRARY, '.seance/work/a.part'));
  expect(has('.seance/work')).toBe(true);
});

test("a folder's new spelling outlasts a power cut", async () => {
  const { machine, run } = library({ ignoresCase: true });
  await run(respellFolders(LIBRARY, 'Show/a', new Set()));
  loseAllUnflushed(machine.disk);
  expect(machine.disk.list(LIBRARY)).toMatchObject([{ name: 'Show' }]);
});

test('a finished file outlasts a power cut before it is published', async () => {
  const { machine, run } = library();
  machine.disk.write(`${LIBRARY}/show/a`, 'audio');
  await run(flushFile({ run: { config: { library: LIBRARY } } }, 'show/a'));
  loseAllUnflushed(machine.disk);
  expect(machine.read('show/a').toString()).toBe('audio');
});
