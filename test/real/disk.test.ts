import fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import * as disk from '../../src/world/node/disk.ts';
import { onceReleased } from '../../src/world/node/held-files.ts';
import { Sandbox, subscribed, until } from './sandbox.ts';

const systemError = (code, syscall, path) => Object.assign(new Error(code), { code, syscall, path });

/** Has a call of the file system answer as some other system does. */
function pretend(call, answer) {
  const spy = vi.spyOn(fs, call).mockImplementation(answer);
  onTestFinished(() => spy.mockRestore());
}

const throwing = (code) => () => {
  throw systemError(code);
};

describe('a link', () => {
  test.each(['elsewhere', 'library2'])('to %s, outside the library, is not written through', async (target) => {
    const { box } = await subscribed(1);
    await box.ok('plan --out plan.json');
    for (const folder of ['library', target]) fs.mkdirSync(box.path(folder));
    fs.symlinkSync(box.path(target), box.path('library/Night Radio'));
    expect(await box.fails('apply plan.json')).toContain('leads out of the library');
    expect(fs.readdirSync(box.path(target))).toEqual([]);
  });

  test("that leads nowhere and takes a download's name is not overwritten", async () => {
    const { box, episodes } = await subscribed(1);
    const link = box.path('library/Night Radio/2024-03-01 Part 1.mp3');
    episodes[0].answer = () => {
      fs.mkdirSync(box.path('library/Night Radio'));
      fs.symlinkSync('/no/such/disk', link);
    };
    expect(await box.fails('sync')).toContain('taken by another file');
    expect(fs.readlinkSync(link)).toBe('/no/such/disk');
  });

  test('to a library whose disk is absent is an error', async () => {
    const { box } = await subscribed(1);
    fs.symlinkSync(box.path('absent'), box.path('library'));
    expect(await box.fails('sync')).toContain('the link leads nowhere');
  });
});

test('a library is not made where a file is', async () => {
  const { box } = await subscribed(1);
  box.write('library', 'mine');
  expect(await box.fails('sync')).toContain('Set `library` to a folder');
});

test('a time that is set reads back to the millisecond', () => {
  const box = new Sandbox();
  box.write('file', '');
  for (let modifiedMs = 1_700_000_000_000; modifiedMs < 1_700_000_000_050; modifiedMs++) {
    disk.setTime({ path: box.path('file'), modifiedMs });
    expect(disk.stat(box.path('file')).modifiedMs).toBe(modifiedMs);
  }
});

test.each([
  ['all zeros', () => ({ blocks: 0, bavail: 0, bsize: 4096 }), Number.POSITIVE_INFINITY],
  ['an error', throwing('ENOSYS'), Number.POSITIVE_INFINITY],
  ['a full disk', () => ({ blocks: 9, bavail: 0, bsize: 4096 }), 0],
])('a mount that reports %s has its free space read as such', (_report, answer, freeBytes) => {
  pretend('statfsSync', answer);
  expect(disk.volume(new Sandbox().folder)).toMatchObject({ freeBytes });
});

test('a mount that cannot append is told from a file that may not be written', () => {
  const box = new Sandbox();
  box.write('ledger', '');
  const append = () => disk.append({ path: box.path('ledger'), bytes: Buffer.from('a') });
  pretend('appendFileSync', throwing('EPERM'));
  expect(append).toThrow('cannot-append');
  pretend('accessSync', throwing('EPERM'));
  expect(append).toThrow('EPERM');
});

test('a folder that exists is made, whatever the system says, as Windows does of a drive', () => {
  const box = new Sandbox();
  pretend('mkdirSync', throwing('EPERM'));
  expect(() => disk.makeFolder({ path: box.folder, parents: true })).not.toThrow();
  expect(() => disk.makeFolder({ path: box.path('new') })).toThrow('EPERM');
});

describe('a file that another program holds', () => {
  /** An operation that finds the file busy so many times. */
  function busy(times, syscall = 'rename') {
    const box = new Sandbox();
    const path = box.path('file');
    box.write('file', 'ours');
    const operation = vi.fn(() => {
      if (operation.mock.calls.length <= times) throw systemError('EBUSY', syscall, path);
    });
    return { box, path, operation, outcome: onceReleased([path, box.path('target')], operation) };
  }

  test('is tried again', async () => {
    const { operation, outcome } = busy(2);
    await outcome;
    expect(operation).toHaveBeenCalledTimes(3);
  });

  test('is reported by its own name in the end', async () => {
    const { path, outcome } = busy(99);
    await expect(outcome).rejects.toMatchObject({ failure: { kind: 'in-use', path } });
  });

  test('is left alone if that program saves it meanwhile', async () => {
    const { box, operation, outcome } = busy(4);
    await until(() => operation.mock.calls.length > 1);
    box.write('target', 'theirs');
    await expect(outcome).rejects.toMatchObject({ failure: { kind: 'in-use' } });
  });

  test('is not written twice when a write fails halfway', async () => {
    await expect(busy(1, 'write').outcome).rejects.toThrow('EBUSY');
  });
});
