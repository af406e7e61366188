import { defineConfig } from 'vitest/config';

/** Simulations that go through every Action, many seeds or many runs. */
const EXHAUSTIVE = [
  'test/sim/*{crash,faults,model,publishers,histories,memory,players,repairs,over-time,failing-disk}*.test.ts',
];
/** A soak tries more seeds, and installing has none. */
const UNSEEDED = process.env.SEEDS ? ['test/real/install.test.ts'] : [];

const project = (name, include, exclude = []) => ({ extends: true, test: { name, include, exclude } });

export default defineConfig({
  test: {
    // The limit only ends a hang; no test asserts a speed.
    testTimeout: process.env.SEEDS ? 0 : 240_000,
    isolate: false,
    maxWorkers: '100%',
    projects: [
      project('quick', ['test/{unit,sim}/**/*.test.ts'], EXHAUSTIVE),
      project('slow', ['test/real/**/*.test.ts', ...EXHAUSTIVE], UNSEEDED),
      project('browser', ['test/browser/**/*.test.ts']),
    ],
  },
});
