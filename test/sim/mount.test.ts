import { describe, expect, test } from 'vitest';
import { LIBRARY, Machine } from './machine.ts';
import { putAtHome } from './other-tools.ts';

/** A machine that has synced a library on a mount, after which `gone` vanished. */
async function afterLosing(gone, mount) {
  const machine = new Machine();
  machine.mounts = [mount, '/'];
  machine.configure(machine.host.feed(machine.host.episodes(1)));
  await machine.sync();
  machine.delete(gone);
  return machine;
}

const VANISHED = { failure: { message: expect.stringContaining('has vanished') } };

describe('a library that is gone', () => {
  test('is not made again underneath its mount', async () => {
    const machine = await afterLosing('.', '/data');
    machine.mounts = ['/'];
    await expect(machine.sync()).rejects.toMatchObject(VANISHED);
    expect(machine.disk.stat(LIBRARY)).toBe(null);
  });

  test('is not made again when the folder above it is gone too', async () => {
    const machine = await afterLosing('..', '/');
    await expect(machine.sync()).rejects.toMatchObject(VANISHED);
  });

  test('from a disk that is still there was deleted, and starts anew', async () => {
    const machine = await afterLosing('.', '/data');
    await machine.sync();
    expect(machine.paths).toHaveLength(1);
  });
});

test.each([
  [0, 1],
  [Number.POSITIVE_INFINITY, 0],
])('a disk with %d bytes free gets %i warnings about space', async (freeBytes, warnings) => {
  const machine = Object.assign(new Machine(), { freeBytes });
  machine.configure(machine.host.feed(machine.host.episodes(1)));
  expect(await machine.sync()).toMatchObject({ failed: 0 });
  expect(machine.warnings).toHaveLength(warnings);
});

test('files that are adopted from outside the library count towards the space', async () => {
  const machine = Object.assign(new Machine(), { freeBytes: 1000 });
  const episodes = machine.host.episodes(1);
  putAtHome(machine, { 'old/Night Radio/2024-03-01 Part 1.mp3': episodes[0].body });
  machine.configure({ url: machine.host.feed(episodes), adopt: '~/old' });
  await machine.sync();
  expect([machine.host.asked('/audio/'), machine.warnings]).toEqual([[], [expect.stringContaining('may not fit')]]);
});
