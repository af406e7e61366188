import { noise } from '../../fixtures/mp3.mjs';

const soak = Number(process.env.SEEDS ?? 0);

/** A few fixed seeds; SEEDS=n runs n times as many, and SEED=n replays one. */
export function seeds(count) {
  if (process.env.SEED) return [Number(process.env.SEED)];
  return Array.from({ length: count * (soak || 1) }, (_, index) => index + 1);
}

/** Options for fast-check. */
export const property = { seed: Number(process.env.SEED ?? 1), numRuns: 200 * (soak || 1) };

export function randomFrom(seed) {
  let state = noise(seed, 4).readUInt32BE() || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  return { next, below, chance: (odds) => next() < odds, pick: (items) => items[below(items.length)] };
}
