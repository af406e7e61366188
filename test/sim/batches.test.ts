import { afterEach, beforeEach, expect, test } from 'vitest';
import { LIMITS } from '../../src/limits.ts';
import { applyPlan } from '../../src/operations.ts';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';

const { batchEpisodes } = LIMITS;
beforeEach(() => Object.assign(LIMITS, { batchEpisodes: 3 }));
afterEach(() => Object.assign(LIMITS, { batchEpisodes }));

/** Five podcasts of two episodes, which make three batches. */
function station(more = {}) {
  const machine = new Machine();
  const lists = [1, 2, 3, 4, 5].map((podcast) =>
    [1, 2].map((number) => machine.host.episode(podcast * 10 + number, { notes: `Notes of ${podcast}.${number}` })),
  );
  const urls = lists.map((episodes, at) => machine.host.feed(episodes, { path: `/${at}.xml`, title: `P${at}` }));
  machine.configure(urls, { defaults: { sidecars: true, playlist: true, ...more } });
  return { machine, lists, urls };
}

test.each([{}, { private: true }])('a run in batches gives the library that one batch gives (%o)', async (more) => {
  const { machine, lists } = station(more);
  const summary = await machine.sync();
  expect(soundsIn(machine.files)).toEqual(soundsOf(lists.flat()));
  expect(machine.events.filter(({ phase }) => phase === 'apply')).toMatchObject([{ jobs: summary.done }]);
  const order = machine.host.asked('/audio/').map(({ path }) => Math.ceil(/\d/.exec(path)[0] / 2));
  expect(order).toEqual([1, 1, 1, 1, 2, 2, 2, 2, 3, 3]);

  Object.assign(LIMITS, { batchEpisodes });
  const whole = station(more).machine;
  expect(await whole.sync()).toEqual(summary);
  expect(machine.files).toEqual(whole.files);
});

test('an interrupted run counts the batches that it did not begin, and the next goes on', async () => {
  const { machine, lists } = station({ sidecars: false, playlist: false });
  let stop;
  const beforeStep = () => machine.host.asked('/audio/').length > 0 && stop();
  const summary = await machine.run(
    (driver, config) => {
      stop = () => driver.interrupt();
      return applyPlan(driver, config);
    },
    { beforeStep },
  );
  expect([summary.interrupted, summary.done + summary.remaining, summary.remaining > 5]).toEqual([true, 10, true]);
  await machine.sync();
  expect(soundsIn(machine.files)).toEqual(soundsOf(lists.flat()));
});

test('a podcast that moves out of the way of another is in the first batch', async () => {
  const { machine, lists, urls } = station();
  const named = (names) => urls.map((url, at) => ({ url, name: names[at], path: '{podcast}/{episode}' }));
  machine.configure(named('abcde').at(-1));
  await machine.sync();
  machine.configure(named('ebcdf'));
  expect(await machine.sync()).toMatchObject({ failed: 0 });
  expect(soundsIn(machine.files)).toEqual(soundsOf(lists.flat()));
  const steps = machine.events.filter(({ op }) => op === 'move' || op === 'download').map(({ op }) => op);
  expect(steps.lastIndexOf('move')).toBe(steps.indexOf('download') - 1);
});
