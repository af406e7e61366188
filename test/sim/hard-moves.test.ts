import { describe, expect, test } from 'vitest';
import { LIBRARY } from './machine.ts';
import { atFirst, doing } from './moments.ts';
import { expectRest, FIRST, synced } from './synced.ts';

const inFolder = (folder, paths) => paths.map((path) => path.replace('Night Radio', folder));

async function aboutToChangeCase(disk) {
  const { machine, url } = await synced();
  Object.assign(machine.disk, { ignoresCase: true, ...disk });
  machine.disk.names = new Map([...machine.disk.names].map(([key, entry]) => [key.toLowerCase(), entry]));
  machine.disk.flushedNames = new Map(machine.disk.names);
  machine.configure({ url, name: 'NIGHT radio' });
  return { machine, url, paths: machine.paths };
}

describe('a change of case', () => {
  test('works where the kernel still shows files under their other spelling', async () => {
    const { machine, paths } = await aboutToChangeCase({ hasGhosts: true });
    const lookUp = () => void machine.world.list(`${LIBRARY}/NIGHT radio`);
    expect(await machine.sync(atFirst(doing('rename', /Moving/), lookUp))).toMatchObject({ failed: 0 });
    expect(machine.paths).toEqual(inFolder('NIGHT radio', paths));
  });

  test.each(['NIGHT radio', undefined])('that stranded its files brings them home, to the name %s', async (name) => {
    const { machine, url, paths } = await aboutToChangeCase();
    await machine.sync({ beforeAction: (action) => doing('rename', /Part/)(action) && 'disk-error' });
    expect(machine.paths).toEqual(paths.map(() => expect.stringMatching(/^Moving \w+\.mp3$/)));
    machine.configure({ url, name });
    await expectRest(machine);
    expect(machine.paths).toEqual(inFolder(name ?? 'Night Radio', paths));
  });

  test('leaves alone a folder that differs only in case, on a disk that tells them apart', async () => {
    const { machine, url } = await synced();
    machine.put('other/mine.txt', 'mine');
    machine.put('Other/mine too.txt', 'mine');
    machine.configure({ url, name: 'Other' });
    const renamed = [];
    await machine.sync({ beforeAction: (action) => void (action.type === 'rename' && renamed.push(action.from)) });
    expect(renamed.filter((path) => !path.endsWith('.mp3'))).toEqual([]);
  });
});

describe('a saved move', () => {
  test.each(['Other', 'NIGHT RADIO'])("to %s never takes the user's file that has the old name", async (name) => {
    const { machine, url } = await synced();
    machine.configure({ url, name });
    const plan = await machine.plan();
    machine.configure({ url, name: 'Third' });
    await machine.sync();
    machine.put(FIRST, 'mine');
    const { files } = machine;
    machine.configure({ url, name });
    await machine.apply(plan);
    expect(machine.files).toEqual(files);
    expect(machine.problems.map(({ kind }) => kind)).toEqual(['stale', 'stale', 'stale']);
  });

  test.each(['Other', 'NIGHT RADIO'])('to %s of a file that has gone says so', async (name) => {
    const { machine, url } = await synced();
    machine.configure({ url, name });
    const plan = await machine.plan();
    machine.disk.remove(`${LIBRARY}/${FIRST}`);
    await machine.apply(plan);
    expect(machine.problems).toMatchObject([{ kind: 'stale' }]);
  });
});
