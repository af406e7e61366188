import { expect, test } from 'vitest';
import { readLedger } from '../../src/operations.ts';
import { withLockedLibrary } from '../../src/store/locked.ts';
import { LEDGER, LIBRARY, Machine } from './machine.ts';
import { atFirst, dieAt, doing, loseAllUnflushed } from './moments.ts';

const entry = (name, podcast = 'p') => ({ podcast, feed: 'f', name });
const many = (count) => Array.from({ length: count }, (_, index) => entry('x'.repeat(100), `p${index}`));
/** Enough lines about one entry for the ledger to be rewritten when it is closed. */
const CHURN = Array.from({ length: 200 }, () => entry('churn', 'other'));
const MOVE = { from: 'old/a', to: 'new/a', entry: entry('moved') };

function library() {
  const machine = new Machine();
  machine.configure([]);
  machine.put('old/a', 'audio');
  machine.put('new/other', '');
  return machine;
}

/** Runs each job in turn, whatever became of the one before, and says which succeeded. */
function withJournal(machine, jobsFor, options) {
  const work = async (driver, journal) => {
    const outcomes = [];
    for (const job of jobsFor(journal)) outcomes.push(...(await Promise.allSettled([driver.run(job)])));
    return outcomes.map(({ status }) => status === 'fulfilled');
  };
  return machine.run((driver, config) => withLockedLibrary(driver, config, (open) => work(driver, open)), options);
}

const ledgerOf = (machine) => machine.run((driver, config) => driver.run(readLedger(config)));
const nameIn = async (machine) => (await ledgerOf(machine)).get('p')?.name;

test('a large batch is recorded, and a large ledger rewritten, in parts', async () => {
  const machine = library();
  const sizes = [];
  const beforeAction = ({ bytes }) => void sizes.push(bytes?.length ?? 0);
  const entries = many(5000);
  await withJournal(machine, (journal) => [journal.record(entries), journal.record(entries), journal.close()], {
    beforeAction,
  });
  expect([...(await ledgerOf(machine)).entries()]).toEqual(entries);
  expect(machine.read(LEDGER).toString().trim().split('\n')).toHaveLength(5001);
  expect(Math.max(...sizes)).toBeLessThan(machine.read(LEDGER).length / 2);
});

test('nothing is written after a line that may be torn', async () => {
  const machine = library();
  const jobs = (journal) => [journal.record(CHURN), journal.record(entry('a')), journal.close(), journal.change(MOVE)];
  let appends = 0;
  const tear = atFirst(
    (action) => action.type === 'append' && ++appends === 2,
    () => 'disk-error',
  );
  expect(await withJournal(machine, jobs, tear)).toEqual([true, false, true, false]);
  expect(machine.paths).toContain('old/a');
  expect(machine.read(LEDGER).toString().trim().split('\n')).toHaveLength(201);
});

test('a torn last line does not swallow the next one', async () => {
  const machine = library();
  await withJournal(machine, () => []);
  machine.disk.append(`${LIBRARY}/${LEDGER}`, Buffer.from('{"podc'));
  await withJournal(machine, (journal) => [journal.record(entry('kept'))]);
  expect(await nameIn(machine)).toBe('kept');
});

test('a rename that happened, though it was reported to fail, outlives the closing of the ledger', async () => {
  const machine = library();
  const tamper = ({ id }, { type, from }) =>
    type === 'rename' && from.endsWith('old/a')
      ? { id, type: 'failed', failure: { kind: 'disk-error', path: from } }
      : undefined;
  await withJournal(machine, (journal) => [journal.record(CHURN), journal.change(MOVE), journal.close()], { tamper });
  expect(await nameIn(machine)).toBe('moved');
});

test('after a rename that could not be flushed, nothing takes the old name', async () => {
  const machine = library();
  const refill = { from: 'new/other', to: 'old/a', entry: entry('b', 'other') };
  const jobs = (journal) => [journal.change(MOVE), journal.change(refill)];
  expect(
    await withJournal(
      machine,
      jobs,
      atFirst(doing('flush', /library.new$/), () => 'disk-error'),
    ),
  ).toEqual([false, false]);
  expect(await nameIn(machine)).toBe('moved');
});

test.each([
  ['in one run', undefined],
  ['after a run that died', dieAt(doing('flush', /library.new$/))],
])('a rename is on disk before the ledger states it, %s', async (_when, options) => {
  const machine = library();
  machine.put('old/other', '');
  await withJournal(machine, (journal) => [journal.change(MOVE), journal.close()], options);
  await withJournal(machine, (journal) => [journal.close()]);
  loseAllUnflushed(machine.disk);
  expect([await nameIn(machine), machine.paths]).toEqual(['moved', expect.arrayContaining(['new/a'])]);
});

test('an intent is on disk before its rename, even in a ledger that a run put in place as it died', async () => {
  const machine = library();
  const hasLedger = () => machine.disk.stat(`${LIBRARY}/${LEDGER}`);
  await withJournal(machine, () => [], dieAt(hasLedger));
  await withJournal(machine, (journal) => [journal.change(MOVE)]);
  loseAllUnflushed(machine.disk);
  expect(await nameIn(machine)).toBe('moved');
});

test('on a pool, a copy that could not be cleared away is not forgotten', async () => {
  const machine = library();
  machine.disk.isPool = true;
  const beforeAction = ({ type, path }) => /flush|remove/.test(type) && path.includes('new/.seance-') && 'disk-error';
  await withJournal(machine, (journal) => [journal.change(MOVE), journal.record(entry('later'))], { beforeAction });
  expect(machine.disk.list(`${LIBRARY}/new`)).toHaveLength(2);
  await withJournal(machine, () => []);
  expect(machine.disk.list(`${LIBRARY}/new`)).toMatchObject([{ name: 'other' }]);
});
