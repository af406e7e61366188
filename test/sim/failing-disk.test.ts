import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { LIBRARY } from './machine.ts';
import { subscribed } from './subscribed.ts';
import { expectRest, synced } from './synced.ts';

describe('the disk', () => {
  test.each(['disk-full', 'read-only'])('when %s gives one error, and keeps partial work', async (kind) => {
    const { machine } = subscribed(30, { body: mp3(1, 40_000) });
    const tamper = (message, { type, path }) =>
      type === 'saveBody' && message.type === 'done'
        ? { id: message.id, type: 'failed', failure: { kind, path } }
        : message;
    expect(await machine.sync({ tamper })).toMatchObject({ failed: 1, remaining: 30, interrupted: false });
    expect(machine.problems).toMatchObject([{ kind }]);
    expect(machine.workFiles.length).toBeGreaterThan(0);
  });

  test('that vanishes during a run gives one error, and is not made again', async () => {
    const { machine } = subscribed(30);
    const beforeStep = () => void (machine.paths.length === 2 && machine.delete(''));
    await machine.sync({ beforeStep });
    expect(machine.problems).toMatchObject([{ kind: 'disk-gone' }]);
    expect(machine.disk.stat(LIBRARY)).toBeNull();
  });

  test('that is not mounted is not filled with a new library', async () => {
    const { machine } = await synced();
    machine.mounts = ['/data', '/'];
    await expectRest(machine);
    machine.delete('');
    machine.mounts = ['/'];
    await expect(machine.sync()).rejects.toMatchObject({
      failure: { message: expect.stringContaining('not be mounted') },
    });
  });

  test('that is too small is warned of beforehand', async () => {
    const { machine } = subscribed(3);
    machine.freeBytes = 20_000;
    await machine.plan();
    expect(machine.warnings).toEqual([expect.stringContaining('may not fit')]);
  });
});
