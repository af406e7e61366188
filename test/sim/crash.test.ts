import { describe, test } from 'vitest';
import { seeds } from '../support/seeds.ts';
import { dieAtEveryAction } from './deaths.ts';
import { SCENARIOS } from './scenarios.ts';

describe.each(seeds(1))('dying at every Action (seed %i)', (seed) => {
  test.each(Object.keys(SCENARIOS))('of %s', (name) => dieAtEveryAction(SCENARIOS[name], seed));
});
