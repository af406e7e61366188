import { describe, expect, test } from 'vitest';
import { seeds } from '../support/seeds.ts';
import { dieAtEveryAction } from './deaths.ts';
import { checkAlways, checkConverges, stage } from './invariants.ts';
import { LIBRARY } from './machine.ts';
import { SCENARIOS } from './scenarios.ts';

const EVERY_CHANGE = {
  async 'a sync that moves, replaces, publishes and prunes'(machine) {
    const { host } = machine;
    const episodes = host.episodes(3);
    const settings = { url: host.feed(episodes), latest: 3, prune: true };
    machine.configure(settings);
    await machine.sync();
    host.feed([...episodes.with(2, { ...episodes[2], title: 'Part three' }), host.episode(4)]);
    machine.configure({ ...settings, path: '{podcast}/{day}/{date}' });
  },
};
/** A soak takes the usual scenarios too. */
const CASES = { ...EVERY_CHANGE, ...(process.env.SEEDS && SCENARIOS) };

const onPool = (name) => async (machine) => {
  await CASES[name](machine);
  machine.disk.isPool = true;
};

function expectNoStandIns({ disk }) {
  expect(Object.keys(disk.files(LIBRARY)).filter((path) => /\.seance-\w+\.new$/.test(path))).toEqual([]);
}

describe.each(seeds(1))('on a pool (seed %i)', (seed) => {
  test.each(Object.keys(CASES))('dying at every Action of %s', (name) =>
    dieAtEveryAction(onPool(name), seed, expectNoStandIns),
  );

  test.each(Object.keys(CASES))('a failing disk during %s', async (name) => {
    const { machine: staged, ...expected } = await stage(onPool(name), seed);
    for (let round = 0; round < 25; round++) {
      const machine = staged.snapshot();
      await machine.sync({ faults: { disk: 0.02 } }).catch((error) => expect(error.failure).toBeDefined());
      checkAlways(machine, expected);
      await checkConverges(machine, { ...expected, anyTags: true });
      expectNoStandIns(machine);
    }
  });
});
