import { describe, expect, test } from 'vitest';
import { LIBRARY } from './machine.ts';
import { atFirst, doing } from './moments.ts';
import { synced } from './synced.ts';

const LOCKS = `${LIBRARY}/.seance/lock`;
const MINUTE_MS = 60_000;

/** Whether a run is kept out by a lock that has been silent for so long. `ageMs` is that of the process with its id. */
async function isKeptOut({ lock, silentMs, isAlive = true, ageMs }) {
  const { machine } = await synced();
  machine.put(`.seance/lock/${lock}`, '');
  machine.disk.clock += silentMs;
  if (isAlive) machine.alive.add(77);
  machine.processAgesMs = { 77: ageMs };
  const failure = await machine.sync().then(
    () => undefined,
    (error) => error.failure,
  );
  expect(failure?.kind).toBeOneOf([undefined, 'locked']);
  expect(machine.disk.list(LOCKS).map(({ name }) => name)).toEqual(failure ? [lock] : []);
  return failure !== undefined;
}

describe('a lock', () => {
  const [born, unborn] = ['nas,77,birth,1', 'nas,77,,1'];
  test.each([
    ['of a dead process goes at once', { lock: born, silentMs: 0, isAlive: false }, false],
    ['of a stopped process holds, however silent', { lock: born, silentMs: 60 * MINUTE_MS }, true],
    ['of another machine holds, whatever runs here', { lock: 'laptop,77,,1', silentMs: 0, isAlive: false }, true],
    [
      'with no birth goes if its id is now a younger process',
      { lock: unborn, silentMs: MINUTE_MS, ageMs: 9000 },
      false,
    ],
    [
      'with no birth holds through a long sleep',
      { lock: unborn, silentMs: 60 * MINUTE_MS, ageMs: 61 * MINUTE_MS },
      true,
    ],
    ['with no birth holds if times are rounded', { lock: unborn, silentMs: 10_000, ageMs: 8000 }, true],
    ['with no birth and no age holds while it is touched', { lock: unborn, silentMs: MINUTE_MS }, true],
    ['with no birth and no age goes once it is silent', { lock: unborn, silentMs: 3 * MINUTE_MS }, false],
  ])('%s', async (_name, situation, holds) => {
    expect(await isKeptOut(situation)).toBe(holds);
  });

  test('is kept fresh while it is held, and released after a failure', async () => {
    const { machine } = await synced();
    machine.put('.seance/ledger.jsonl', 'not a ledger\n');
    await expect(machine.sync()).rejects.toMatchObject({ failure: { kind: 'refused' } });
    expect(machine.world.trace).toContainEqual(expect.stringMatching(/^keepFresh .*lock\/nas/));
    expect(machine.disk.list(LOCKS)).toEqual([]);
  });

  test('that is removed as it is taken is not held', async () => {
    const { machine } = await synced();
    const vanish = atFirst(doing('list', /lock$/), () => machine.delete('.seance/lock'));
    await expect(machine.sync(vanish)).rejects.toMatchObject({ failure: { kind: 'disk-gone' } });
  });

  test('leaves alone other files in its folder', async () => {
    const { machine } = await synced();
    machine.put('.seance/lock/.DS_Store', '');
    await machine.sync();
    expect(machine.disk.list(LOCKS)).toMatchObject([{ name: '.DS_Store' }]);
  });
});
