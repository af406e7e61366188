import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { Failed } from '../../src/failure/failure.ts';
import { soundOf } from '../support/episodes.ts';
import { property, seeds } from '../support/seeds.ts';
import { checkAlways, checkConverges, stage } from './invariants.ts';
import { SCENARIOS } from './scenarios.ts';

const FAULTS = { network: 0.35, disk: 0.006, duplicate: 0.02 };
const WEEK_MS = 7 * 86_400_000;

/** A run may end with a failure, but never with a bug. */
function tolerate(error) {
  if (!(error instanceof Failed) || error.failure.kind === 'bug') throw error;
}

async function storm(machine, expected, betweenRuns) {
  const { random } = machine;
  for (let run = 0; run < 4; run++) {
    const ending = random.pick(['die', 'die', 'interrupt', 'none']);
    let stepsLeft = random.below(500);
    const beforeStep = (world) =>
      stepsLeft-- === 0 ? (ending === 'interrupt' ? world.interrupt() : ending) : undefined;
    await machine.sync({ faults: FAULTS, beforeStep }).catch(tolerate);
    if (random.chance(0.4)) machine.disk.cutPower(random);
    checkAlways(machine, expected);
    betweenRuns?.();
  }
  // A cover that failed twice is left alone for some days.
  machine.nowMs += WEEK_MS;
  await checkConverges(machine, expected);
}

describe.each(Object.keys(SCENARIOS))('failures, cuts, duplicates and deaths during %s', (name) => {
  test.each(seeds(12))('seed %i', async (seed) => {
    const { machine, ...expected } = await stage(SCENARIOS[name], seed);
    await storm(machine, { ...expected, anyTags: true });
  });
});

describe('a host that keeps changing its ads', () => {
  const hosts = {
    honest: {},
    'ignores If-Range': { ignoreIfRange: true },
    'no validators': { etag: false },
    'one ETag for all': { etag: '"same"' },
  };
  test.each(seeds(40))('never gets two versions spliced (seed %i)', async (seed) => {
    const versions = [mp3('a', 60_000), mp3('b', 60_000), mp3('c', 60_000), mp3('d', 20_000)];
    let episode;
    const { machine, ...expected } = await stage((fresh) => {
      episode = fresh.host.episode(1, { body: versions[0], ...Object.values(hosts)[seed % 4] });
      fresh.configure(fresh.host.feed([episode]));
    }, seed);
    episode.cutAfter = 15_000;
    episode.answer = () => {
      if (machine.random.chance(0.3)) episode.body = machine.random.pick(versions);
    };
    let runs = 0;
    await storm(machine, { ...expected, otherSounds: versions.map(soundOf) }, () => {
      if (++runs === 4) episode.cutAfter = undefined;
    });
  });
});

test('a seed replays the same run', async () => {
  const traces = [];
  for (const seed of [7, 7, 8]) {
    const { machine } = await stage(Object.values(SCENARIOS)[0], seed);
    await machine.sync({ faults: FAULTS }).catch(tolerate);
    traces.push(machine.world.trace);
  }
  expect(traces[1]).toEqual(traces[0]);
  expect(traces[2]).not.toEqual(traces[0]);
});

describe('arbitrary Messages', () => {
  test('never crash the logic', async () => {
    const { machine: start } = await stage(Object.values(SCENARIOS)[0], 1);
    const anything = fc.anything({ withTypedArray: true, maxDepth: 2 });
    const messages = fc.oneof(
      fc.record({ type: fc.constant('done'), value: anything }),
      fc.record({
        type: fc.constant('failed'),
        failure: fc.oneof(
          anything,
          fc.record({
            kind: fc.constantFrom('dropped', 'denied', 'http', 'refused', 'stale'),
            path: anything,
            url: anything,
          }),
        ),
      }),
      fc.record({ type: anything }),
    );
    const survives = fc.asyncProperty(fc.nat(330), messages, async (position, message) => {
      const machine = start.snapshot();
      let seen = 0;
      const tamper = (real) => (real.type !== 'progress' && seen++ === position ? { id: real.id, ...message } : real);
      await machine.sync({ tamper }).catch(tolerate);
      expect(machine.problems.filter(({ kind }) => kind === 'bug')).toEqual([]);
    });
    await fc.assert(survives, property);
  });

  test('are reported, and cost only the job that got them', async () => {
    const { machine } = await stage(Object.values(SCENARIOS)[0], 1);
    const tamper = (message, action) => (action.url?.endsWith('2.m4a') ? { ...message, value: 'nonsense' } : message);
    expect(await machine.sync({ tamper })).toMatchObject({ done: 3, failed: 1 });
    expect(machine.warnings).toEqual(['Got an unexpected answer to "request".']);
  });
});
