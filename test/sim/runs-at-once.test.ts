import { describe, expect, test } from 'vitest';
import { Machine } from './machine.ts';
import { expectRest, synced } from './synced.ts';

describe('the lock', () => {
  test.each([1, 2, 3, 4, 5, 6])('lets one of three runs that start together download (seed %i)', async (seed) => {
    const machine = new Machine({ seed });
    machine.configure(machine.host.feed(machine.host.episodes(3)));
    const outcomes = await Promise.allSettled([machine.sync(), machine.sync(), machine.sync()]);
    expect(machine.host.asked('/audio/')).toHaveLength(3);
    for (const { reason } of outcomes.filter(({ status }) => status === 'rejected'))
      expect(reason.failure.holder).toMatch(/pid \d on nas/);
  });

  test('of another machine holds until it falls silent', async () => {
    const { machine } = await synced();
    machine.put('.seance/lock/laptop,77,,1', '');
    await expect(machine.sync()).rejects.toMatchObject({
      failure: { holder: expect.stringContaining('pid 77 on laptop') },
    });
    machine.disk.clock += 130_000;
    await expectRest(machine);
  });
});
