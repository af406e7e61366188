import { expect } from 'vitest';
import { randomFrom } from '../support/seeds.ts';
import { bytesLacking, checkAlways, checkConverges, stage } from './invariants.ts';

/** Kills a scenario's sync at every Action, with and without a power cut, and checks what the next run makes of it. */
export async function dieAtEveryAction(scenario, seed, checkMore) {
  const { machine, ...expected } = await stage(scenario, seed);
  // Dying leaves only the disk, so Actions between which it did not change are the same death.
  const deaths = new Map();
  const noteDeath = ({ disk }) => void deaths.set(`${disk.version} ${machine.commands.length}`, machine.snapshot());
  await machine.sync({ beforeStep: noteDeath });
  noteDeath(machine);
  expect(deaths.size).toBeGreaterThan(20);

  for (const [moment, dead] of deaths) {
    for (const kind of ['kill', 'power cut']) {
      const survivor = Object.assign(dead.snapshot(), { random: randomFrom(`${seed} ${moment}`) });
      if (kind === 'power cut') survivor.disk.cutPower(survivor.random);
      try {
        checkAlways(survivor, expected);
        const allowed = bytesLacking(survivor);
        expect(await checkConverges(survivor, expected), 'audio bytes fetched').toBeLessThanOrEqual(allowed);
        checkMore?.(survivor);
      } catch (error) {
        error.message = `After a ${kind} at change ${moment}: ${error.message}`;
        throw error;
      }
    }
  }
}
