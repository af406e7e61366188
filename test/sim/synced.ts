import { expect } from 'vitest';
import { workOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';

export const [FIRST, SECOND, THIRD, FOURTH] = [1, 2, 3, 4].map(
  (number) => `Night Radio/2024-03-0${number} Part ${number}.mp3`,
);

/** A machine whose library holds a podcast of three episodes. */
export async function synced(settings = {}, fields = {}) {
  const machine = new Machine();
  const episodes = machine.host.episodes(3, fields);
  const url = machine.host.feed(episodes);
  machine.configure({ url, ...settings });
  expect(await machine.sync()).toMatchObject({ failed: 0 });
  return { machine, episodes, url };
}

/** A sync succeeds with no download, and leaves nothing to do. */
export async function expectRest(machine) {
  expect(await machine.sync(), JSON.stringify(machine.problems)).toMatchObject({ failed: 0 });
  expect(machine.host.asked('/audio/')).toEqual([]);
  const plan = await machine.plan();
  expect(plan.summary.steps, workOf(plan).join()).toBe(0);
}
