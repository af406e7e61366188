import { defineConfig } from 'vitest/config';

// The limit only ends a hang; no test asserts a speed.
export default defineConfig({
  test: { testTimeout: process.env.SEEDS ? 0 : 240_000, isolate: false, maxWorkers: '100%' },
});
