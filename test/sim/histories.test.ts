import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { soundsIn, soundsOf, workOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';
import { doing } from './moments.ts';
import { expectRest, FIRST, SECOND, synced, THIRD } from './synced.ts';

const ARCHIVE = [FIRST, SECOND, THIRD];
const PHONE = { latest: 1, prune: true };
const expectArchive = (machine, paths = ARCHIVE) => expect(machine.paths).toEqual(expect.arrayContaining(paths));

function useConfig(machine, file, podcasts, more) {
  machine.configFile = `/home/${file}`;
  if (podcasts) machine.configure(podcasts, more);
}

describe('a podcast that was taken out of the config keeps its files', () => {
  test.each([
    ['one episode', 1, {}],
    ['one episode, and does not prune', 1, { prune: false }],
    ['every episode', 3, {}],
  ])('from another podcast that shares %s', async (_, shared, settings) => {
    const { machine, episodes } = await synced();
    const items = [...episodes.slice(-shared), machine.host.episode(20), machine.host.episode(21)];
    machine.configure({
      url: machine.host.feed(items, { path: '/other.xml', title: 'Tide Tables' }),
      ...PHONE,
      ...settings,
    });
    expect(await machine.sync()).toMatchObject({ failed: 0 });
    expect(machine.paths).toEqual([...ARCHIVE, 'Tide Tables/2024-03-21 Part 21.mp3']);
  });

  test.each([
    ['another name', (url) => ({ url, name: 'Phone' })],
    ['another address', (url) => ({ url: `${url}?again` })],
  ])('from a pruning entry with %s, until a sync without prune confirms it', async (_, entryFor) => {
    const { machine, url } = await synced();
    machine.configure({ ...entryFor(url), ...PHONE });
    expect(await machine.sync()).toMatchObject({ failed: 1 });
    expect(machine.problems).toMatchObject([{ kind: 'refused', advice: expect.stringContaining('`prune` off') }]);
    await machine.sync();
    expect(machine.paths).toEqual(ARCHIVE);
    machine.configure(entryFor(url));
    await expectRest(machine);
    machine.configure({ ...entryFor(url), ...PHONE });
    expect(await machine.sync()).toMatchObject({ failed: 0, removed: 2 });
  });

  test.each([
    ['its title', 'Night Radio', {}],
    ['its `name`', 'Tide Tables', { name: 'Night Radio' }],
  ])('from a pruning podcast with %s and one of its episodes, though all would fit today', async (_, title, named) => {
    const { machine, episodes } = await synced();
    const url = machine.host.feed([episodes[2], machine.host.episode(20)], { path: '/other.xml', title });
    machine.configure({ url, latest: 4, prune: true, ...named });
    await machine.sync();
    machine.host.feed([machine.host.episode(20), machine.host.episode(21)], { path: '/other.xml', title });
    await machine.sync();
    expectArchive(machine);
  });

  test('from a pruning entry with another name, whose newer episodes would push them out', async () => {
    const { machine, url, episodes } = await synced();
    machine.host.feed([...episodes, machine.host.episode(4)]);
    machine.configure({ url, name: 'Phone', latest: 3, prune: true });
    await machine.sync();
    expect(machine.paths).toEqual(ARCHIVE);
  });

  test('from a pruning podcast that rebroadcasts them, though the ledger is lost', async () => {
    const { machine, episodes } = await synced();
    machine.delete('.seance');
    machine.configure({ url: machine.host.feed(episodes, { path: '/other.xml', title: 'Tide Tables' }), ...PHONE });
    await machine.sync();
    expectArchive(machine);
  });

  test('from a pruning entry that comes later with another path', async () => {
    const { machine, url } = await synced();
    machine.configure([]);
    await machine.sync();
    machine.configure({ url, path: 'Recent/{title}', ...PHONE });
    await machine.sync();
    expect(machine.paths).toEqual(ARCHIVE);
  });

  test.each(['Tide Tables', 'Night Radio'])('from "%s" behind the same variable', async (title) => {
    const machine = new Machine();
    machine.variables.FEED = machine.host.feed(machine.host.episodes(3));
    machine.configure({ url: '${FEED}', latest: 3, prune: true });
    await machine.sync();
    const others = [1, 4, 5, 6].map((number) =>
      machine.host.episode(number, { title: `Tide ${number}`, path: `/audio/t${number}.mp3`, body: mp3(`t${number}`) }),
    );
    machine.variables.FEED = machine.host.feed(others, { path: '/other.xml', title });
    expect(await machine.sync()).toMatchObject({ failed: 0, removed: 0, done: 3 });
    await expectRest(machine);
    expectArchive(machine);
  });
});

describe('a rolling library is not taken over by a feed with', () => {
  const guid = (id) => `<podcast:guid>${id}</podcast:guid>`;
  test.each([
    ['its title, and under half of its episodes', [1, 20, 21], {}],
    ['its title, and only later episodes', [20, 21], {}],
    ['its `podcast:guid`, and nothing else', [20], { title: 'Tide Tables', extra: guid('night') }],
    ['another `podcast:guid`, and one of its episodes', [5], { title: 'Tide Tables', extra: guid('tide') }],
    ['under half of its episodes', [1, 2, 20], { title: 'Tide Tables' }],
    ['its latest episodes among many of its own', [4, 5, 4.2, 4.4, 4.6], { title: 'Tide Tables' }],
  ])('%s', async (_, numbers, channel) => {
    const machine = new Machine();
    const url = machine.host.feed(machine.host.episodes(5), { extra: guid('night') });
    machine.configure({ url, latest: 5, prune: true });
    await machine.sync();
    const { paths } = machine;
    const items = numbers.map((number) => machine.host.episode(number));
    machine.configure({ url: machine.host.feed(items, { path: '/other.xml', ...channel }), ...PHONE });
    await machine.sync();
    expectArchive(machine, paths);
  });
});

test('a podcast follows its `podcast:guid` to a new address and title, with one episode in common', async () => {
  const machine = new Machine();
  const extra = '<podcast:guid>night</podcast:guid>';
  const episodes = machine.host.episodes(3);
  machine.configure(machine.host.feed(episodes, { extra }));
  await machine.sync();
  machine.configure(machine.host.feed(episodes.slice(2), { extra, path: '/new.xml', title: 'Tide Tables' }));
  await expectRest(machine);
});

test('a rolling library follows a new address, a new name and a new token', async () => {
  const machine = new Machine();
  const episodes = machine.host.episodes(3);
  const urls = ['/a.xml', '/b.xml'].map((path) => machine.host.feed(episodes, { path }));
  machine.variables.KEY = 'first-key';
  machine.configure({ url: urls[0], ...PHONE });
  await machine.sync();
  machine.configure({ url: `${urls[1]}?key=\${KEY}`, name: 'Nights', ...PHONE });
  await expectRest(machine);
  machine.variables.KEY = 'second-key';
  await expectRest(machine);
  expect(machine.paths).toEqual(['Nights/2024-03-03 Part 3.mp3']);
});

describe('two entries of one feed', () => {
  const twinsOf = (url) => ({
    'by their paths': [
      { url, path: 'Archive/{title}' },
      { url, path: 'Recent/{title}', ...PHONE },
    ],
    'by their selections': [{ url }, { url, ...PHONE }],
  });

  describe.each(Object.keys(twinsOf('')))('are told apart %s', (how) => {
    test.each([
      ['they swap places', (archive, recent) => [recent, archive]],
      ['the first is taken out', (_, recent) => [recent]],
    ])('when %s', async (_, edit) => {
      const machine = new Machine();
      const twins = twinsOf(machine.host.feed(machine.host.episodes(3)))[how];
      machine.configure(twins);
      await machine.sync();
      const { files } = machine;
      for (const old of [machine.snapshot(), machine]) {
        if (old === machine) machine.forgetOwners();
        old.configure(edit(...twins));
        await expectRest(old);
        expect(old.files).toEqual(files);
      }
    });
  });

  test("get each one's own part of a plan that was saved before they swapped", async () => {
    const machine = new Machine();
    const [archive, recent] = twinsOf(machine.host.feed(machine.host.episodes(2)))['by their paths'];
    machine.configure([{ ...archive, afterDownload: ['archive'] }, recent]);
    const plan = await machine.plan();
    machine.configure([recent, { ...archive, afterDownload: ['archive'] }]);
    await machine.apply(plan);
    expect(machine.commands).toHaveLength(2);
    await expectRest(machine);
  });

  test('leave an archive alone when one entry with a new path is all that is left', async () => {
    const machine = new Machine();
    const url = machine.host.feed(machine.host.episodes(3));
    machine.configure([{ url }, { url, name: 'Phone', ...PHONE }]);
    await machine.sync();
    machine.configure([
      { url, path: 'Recent/{title}', latest: 2, prune: true },
      { url, name: 'Phone', ...PHONE },
    ]);
    await machine.sync();
    expectArchive(machine);
  });

  test('are refused where nothing shows whose files are whose', async () => {
    const machine = new Machine();
    const url = machine.host.feed(machine.host.episodes(3));
    machine.configure([
      { url, name: 'A', latest: 3, prune: true },
      { url, name: 'B', latest: 2, prune: true },
    ]);
    await machine.sync();
    const { paths } = machine;
    machine.configure([{ url, name: 'C', ...PHONE }]);
    await machine.sync();
    expect([machine.paths, machine.problems[0].message]).toEqual([paths, expect.stringContaining('whose files')]);
  });
});

describe('a second config on the library', () => {
  test.each([
    ['another name', { name: 'Phone' }, 4],
    ['another path', { path: 'Phone/{title}' }, 4],
    ['the same name', {}, 3],
  ])('with the same feed under %s takes none of its files', async (_, settings, count) => {
    const { machine, url } = await synced({ latest: 3, prune: true });
    useConfig(machine, 'other.yaml', { url, ...PHONE, ...settings });
    expect(await machine.sync()).toMatchObject({ failed: 0 });
    await expectRest(machine);
    useConfig(machine, 'seance.yaml');
    await expectRest(machine);
    expectArchive(machine);
    expect(machine.paths).toHaveLength(count);
  });

  test('with another path takes none from a library that version 0.1 made', async () => {
    const { machine, url } = await synced();
    machine.forgetOwners();
    useConfig(machine, 'other.yaml', { url, path: 'Phone/{title}', ...PHONE });
    await machine.sync();
    expect(machine.paths).toEqual(ARCHIVE);
  });

  test('takes none from a config on another machine, or from one that cannot be read', async () => {
    for (const hide of [
      (machine) => machine.disk.write('/home/seance.yaml', '{'),
      (machine) => {
        machine.disk.remove('/home/seance.yaml');
        machine.name = 'laptop';
      },
    ]) {
      const { machine, url } = await synced({ latest: 3, prune: true });
      hide(machine);
      useConfig(machine, 'other.yaml', { url, name: 'Phone', ...PHONE });
      await machine.sync();
      expectArchive(machine);
    }
  });

  test.each(['stat', 'read'])('takes none from a config that it may not %s', async (type) => {
    const { machine, url } = await synced({ latest: 3, prune: true });
    useConfig(machine, 'other.yaml', { url, name: 'Phone', ...PHONE });
    await machine.sync({ beforeAction: (action) => (doing(type, /seance\.yaml/)(action) ? 'denied' : undefined) });
    expectArchive(machine);
  });

  test('that names the same files never becomes their owner', async () => {
    const { machine, url } = await synced();
    useConfig(machine, 'other.yaml', { url, ...PHONE });
    await machine.sync();
    useConfig(machine, 'seance.yaml', { url, latest: 2, prune: true });
    await machine.sync();
    expect(machine.paths).toEqual([SECOND, THIRD]);
  });

  test("removes nothing by the first one's plan", async () => {
    const { machine, url } = await synced();
    machine.configure({ url, ...PHONE });
    const plan = await machine.plan();
    useConfig(machine, 'other.yaml', { url, ...PHONE });
    await machine.apply(plan);
    expect(machine.paths).toEqual(ARCHIVE);
  });

  test.each([
    ['is moved', (machine) => machine.disk.remove('/home/seance.yaml')],
    ['lets it go', (machine) => machine.configure([])],
  ])('takes a podcast over once the first %s', async (_, release) => {
    const { machine, url } = await synced({ latest: 3, prune: true });
    release(machine);
    useConfig(machine, 'other.yaml', { url, ...PHONE });
    await expectRest(machine);
    expect(machine.paths).toEqual([THIRD]);
  });

  test.each([
    ['another feed', (machine) => machine.host.feed([], { path: '/other.xml', title: 'Other' })],
    ['the same feed', (machine) => ({ url: `${machine.host.origin}/feed.xml`, latest: 0 })],
  ])("with %s keeps the first one's partial downloads", async (_, entryOf) => {
    const machine = new Machine();
    const episodes = machine.host.episodes(1, { cutAfter: 9000 });
    machine.configure(machine.host.feed(episodes), { network: { retries: 0 } });
    await machine.sync();
    useConfig(machine, 'other.yaml', entryOf(machine));
    await machine.sync();
    useConfig(machine, 'seance.yaml');
    expect(workOf(await machine.plan())).toEqual(['Part 1 partial: download tag publish']);
    episodes[0].cutAfter = undefined;
    await machine.sync();
    expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
  });
});
