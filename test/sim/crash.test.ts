import { describe, expect, test } from 'vitest';
import { randomFrom, seeds } from '../support/seeds.ts';
import { bytesLacking, checkAlways, checkConverges, stage } from './invariants.ts';
import { SCENARIOS } from './scenarios.ts';

describe.each(seeds(1))('dying at every Action (seed %i)', (seed) => {
  test.each(Object.keys(SCENARIOS))('of %s', async (name) => {
    const { machine, ...expected } = await stage(SCENARIOS[name], seed);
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
        } catch (error) {
          error.message = `After a ${kind} at change ${moment}: ${error.message}`;
          throw error;
        }
      }
    }
  });
});
