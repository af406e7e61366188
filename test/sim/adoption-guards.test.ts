import { describe, expect, test } from 'vitest';
import { makePlan } from '../../src/operations.ts';
import { episodesOf } from '../support/episodes.ts';
import { podgetFiles } from '../support/other-tools.ts';
import { LEDGER, LIBRARY, Machine } from './machine.ts';
import { audioOf, putAtHome, putGpodder, sourcesOf } from './other-tools.ts';

const TOKEN = 'x9Kq27fLp0Zr';
const PART_1 = 'Night Radio/2024-03-01 Part 1.mp3';

function published(count, fields = () => ({})) {
  const machine = new Machine();
  const numbers = Array.from({ length: count }, (_, at) => at + 1);
  const episodes = numbers.map((number) => machine.host.episode(number, { body: audioOf(number), ...fields(number) }));
  return { machine, episodes, url: machine.host.feed(episodes) };
}

/** Gives the plan's first episode this one step. */
function adopting(plan, from) {
  plan.podcasts[0].episodes[0].steps = [{ op: 'adopt', from }];
  return plan;
}

describe('a plan that adopts in place', () => {
  test('leaves the file when the episode has got another meanwhile', async () => {
    const { machine, url } = published(1);
    machine.configure({ url, adopt: true });
    const plan = adopting(await machine.plan(), 'Night Radio/1.mp3');
    await machine.sync();
    machine.put('Night Radio/1.mp3', audioOf(7));
    await machine.apply(plan);
    expect(await machine.verify()).toEqual({ [PART_1]: 'intact' });
  });

  test('can be applied again after the episode was pruned', async () => {
    const { machine, url, episodes } = published(2);
    machine.put('Night Radio/1.mp3', episodes[0].body);
    machine.configure({ url, adopt: true });
    const plan = adopting(await machine.plan(), 'Night Radio/1.mp3');
    await machine.sync();
    machine.configure({ url, adopt: true, latest: 1, prune: true });
    await machine.sync();
    expect(await machine.apply(plan)).toMatchObject({ failed: 0 });
  });

  test('and was made with `adopt` off, gives `prune` no file, though `adopt` is on by then', async () => {
    const { machine, url, episodes } = published(2);
    machine.put(PART_1, episodes[0].body);
    machine.configure({ url, tags: false });
    const plan = await machine.plan();
    machine.configure({ url, tags: false, adopt: true });
    await machine.apply(plan);
    machine.configure({ url, tags: false, latest: 1, prune: true });
    await machine.sync();
    expect(machine.paths).toContain(PART_1);
  });

  test('gives `prune` no file of ours that was edited, though it does not say to keep it', async () => {
    const { machine, url } = published(2);
    machine.configure(url);
    const plan = adopting(await machine.plan(), PART_1);
    await machine.sync();
    machine.put(PART_1, Buffer.concat([machine.read(PART_1), audioOf(7)]));
    machine.delete(LEDGER);
    await machine.apply(plan);
    machine.configure({ url, latest: 1, prune: true });
    await machine.sync();
    expect(machine.paths).toContain(PART_1);
  });

  test.each([
    ['is not audio', { adopt: true }, 'Night Radio/1.mp3', 'My notes'],
    ['has our name, though ours would be tagged', {}, PART_1, audioOf(7)],
    ['is untagged like ours, but has another name', { tags: false }, 'Night Radio/1.mp3', audioOf(7)],
  ])('does not take a file that %s', async (_, settings, from, content) => {
    const { machine, url } = published(1);
    machine.configure({ url, ...settings });
    const plan = adopting(await machine.plan(), from);
    machine.put(from, content);
    expect(await machine.apply(plan)).toMatchObject({ failed: 1 });
    expect(await machine.verify()).toEqual({});
  });
});

describe('a plan that copies', () => {
  async function planned() {
    const { machine, url, episodes } = published(1);
    putGpodder(machine, [{ url, title: 'Night Radio', episodes }]);
    const configure = (more) => machine.configure({ url, adopt: '/home/gPodder', ...more });
    configure();
    return { machine, url, episodes, configure, plan: await machine.plan() };
  }

  test('makes no second copy of an episode that has moved since', async () => {
    const { machine, configure, plan } = await planned();
    configure({ name: 'Mine' });
    await machine.sync();
    await machine.apply(plan);
    expect(machine.paths).toEqual(['Mine/2024-03-01 Part 1.mp3']);
  });

  test('is not stopped by a read-only copy that a dead run left', async () => {
    const { machine, plan } = await planned();
    await machine.apply(plan, { beforeStep: () => (machine.workFiles.length > 0 ? 'die' : undefined) });
    const beforeAction = ({ type, to }) => (type === 'clone' && machine.disk.stat(to) ? 'denied' : undefined);
    expect(await machine.apply(plan, { beforeAction })).toMatchObject({ failed: 0, done: 1 });
  });

  test('leaves an episode that a later run found deleted in the other tool', async () => {
    const { machine, url, episodes, plan } = await planned();
    putGpodder(machine, [{ url, title: 'Night Radio', episodes: [{ ...episodes[0], state: 'deleted' }] }]);
    await machine.sync();
    await machine.apply(plan);
    expect(machine.paths).toEqual([]);
  });
});

describe('a token', () => {
  const signed = (number) => ({ path: `/audio/${number}.mp3?token=${TOKEN}` });

  test("of a dropped episode's link stays out of its title", async () => {
    const { machine, url, episodes } = published(1);
    const dropped = machine.host.episode(9, { ...signed(9), title: `For ${TOKEN}` });
    putGpodder(machine, [{ url, title: 'Club', episodes: [dropped, ...episodes] }]);
    machine.configure({ url, private: true, adopt: '/home/gPodder' });
    await machine.sync();
    expect(machine.paths).toHaveLength(2);
    expect(machine.paths + machine.read(LEDGER)).not.toContain(TOKEN);
  });

  test("of the feed's links stays out of the name of a file with no record", async () => {
    const { machine, url, episodes } = published(1, signed);
    putAtHome(machine, { [`old/Night Radio/1_token_${TOKEN}.mp3`]: episodes[0].body });
    machine.configure({ url, private: true, adopt: '/home/old' });
    const plan = await machine.plan();
    expect(episodesOf(plan)[0].steps[0].op).toBe('adopt');
    expect(JSON.stringify(plan)).not.toContain(TOKEN);
  });

  test('of a podcast that is not in the config stays out of the list of what is left', async () => {
    const { machine, url } = published(1);
    const done = [{ url: `http://club.test/7.mp3?token=${TOKEN}` }];
    putAtHome(machine, podgetFiles({ list: [`${url} Talk Show`], done }));
    putAtHome(machine, { [`POD/Talk/Club/7_token_${TOKEN}.mp3`]: audioOf(7) });
    machine.configure({ url, adopt: '/home/.podget' });
    expect((await machine.plan()).unmatched).toEqual(['Talk/Club/7_token_….mp3']);
  });
});

describe("podget's library", () => {
  function fromPodget({ list, done, files, audio = '/home/POD' }, { machine, url }) {
    putAtHome(machine, podgetFiles({ list: [`${url} Talk Show`, ...(list ?? [])], done }));
    if (audio === LIBRARY) for (const [path, bytes] of Object.entries(files)) machine.put(path, bytes);
    else putAtHome(machine, files, 'POD');
    machine.configure({ url, adopt: { from: '/home/.podget', audio } });
  }

  test("once renamed in place, still lacks the download that was lost in another's file", async () => {
    const scene = published(2, (number) => ({ path: `/audio/${number}/a.mp3` }));
    const { machine, episodes } = scene;
    const [lost, whole] = episodes;
    fromPodget({ done: [whole, lost], files: { 'Talk/Show/a.mp3': whole.body }, audio: LIBRARY }, scene);
    lost.status = 404;
    await machine.sync();
    expect(sourcesOf(await machine.plan())).toEqual({ 'Part 1': 'download' });
  });

  test('keeps a file that no plan could name, and downloads its episode', async () => {
    const scene = published(1, () => ({ path: '/audio/play' }));
    const { machine, episodes } = scene;
    fromPodget({ done: episodes, files: { 'Talk/Show/play': episodes[0].body }, audio: LIBRARY }, scene);
    expect(await machine.apply(await machine.plan())).toMatchObject({ failed: 0 });
    expect(machine.paths).toEqual([PART_1, 'Talk/Show/play']);
  });

  test('gives no podcast a file from the folder of another that is not in the config', async () => {
    const scene = published(1);
    const list = ['http://other.test/feed.xml Talk Other'];
    fromPodget({ list, done: scene.episodes, files: { 'Talk/Other/1.mp3': audioOf(7) } }, scene);
    expect(sourcesOf(await scene.machine.plan())).toEqual({});
  });

  test('is not taken for emptied when it is not there', async () => {
    const scene = published(1);
    fromPodget({ done: scene.episodes, files: {}, audio: '/mnt/POD' }, scene);
    expect((await scene.machine.plan()).podcasts[0].error).toContain('Mount its disk');
  });
});

describe("the other tool's folder", () => {
  function holding(files) {
    const { machine, url } = published(1);
    putAtHome(machine, files, 'old');
    machine.configure({ url, adopt: '/home/old' });
    return machine;
  }

  test.each([
    ['/home/old', 'denied'],
    ['/home/old/Night Radio', 'denied'],
    ['/home/old/Night Radio', 'disk-error'],
  ])('stops the downloads when %s cannot be listed (%s)', async (folder, kind) => {
    const machine = holding({ 'Night Radio/1.mp3': audioOf(1) });
    const beforeAction = ({ type, path }) => (type === 'list' && path === folder ? kind : undefined);
    const { podcasts } = await machine.run(makePlan, { beforeAction });
    expect(podcasts).toMatchObject([{ error: expect.any(String), episodes: [] }]);
  });

  test("does not make another podcast's episode a dropped one of this, whatever its metadata", async () => {
    const metadata = JSON.stringify({ guid: 'other', title: 'Other' });
    const machine = holding({ 'Other/x.mp3': audioOf(7), 'Other/x.meta.json': metadata });
    expect(sourcesOf(await machine.plan())).toEqual({ 'Part 1': 'download' });
  });

  test('keeps a podcast called 1619 apart from the one whose folder it is in', async () => {
    const machine = holding({ 'Night Radio/1619/20200101-Other.mp3': audioOf(7) });
    const other = { url: machine.host.feed([], { path: '/other.xml' }), name: '1619' };
    machine.configure([{ url: `${machine.host.origin}/feed.xml`, adopt: '/home/old' }, other]);
    expect(sourcesOf(await machine.plan())).toEqual({ 'Part 1': 'download' });
  });

  test('gives up nothing that is in a recycle bin', async () => {
    const machine = holding({ '#recycle/Night Radio/1.mp3': audioOf(1) });
    expect(sourcesOf(await machine.plan())).toEqual({ 'Part 1': 'download' });
  });
});

test('an episode that was deleted in the other tool is fetched if it is included from the start', async () => {
  const { machine, url, episodes } = published(1);
  machine.configure(url);
  const [{ id }] = episodesOf(await machine.plan());
  putGpodder(machine, [{ url, title: 'Night Radio', episodes: [{ ...episodes[0], state: 'deleted' }] }]);
  machine.configure({ url, adopt: '/home/gPodder', include: [id] });
  expect(sourcesOf(await machine.plan())).toEqual({ 'Part 1': 'download' });
});

test("gPodder's database is read again when its header has changed, though its size and time have not", async () => {
  const { machine, url, episodes } = published(1);
  putGpodder(machine, [{ url, title: 'Night Radio', episodes }]);
  machine.configure({ url, adopt: '/home/gPodder' });
  await machine.plan();
  const { disk } = machine;
  const path = '/home/gPodder/Database';
  const { modifiedMs } = disk.stat(path);
  disk.write(path, disk.read(path).toString().replace('"version":8', '"version":9'));
  disk.update(path, { modifiedMs });
  expect((await machine.plan()).podcasts[0].error).toContain('schema is 9');
});

test('a file of ours that the user renamed is followed, and not listed as left alone', async () => {
  const { machine, url } = published(1);
  machine.configure({ url, adopt: true });
  await machine.sync();
  machine.put('Night Radio/mine.mp3', machine.read(PART_1));
  machine.delete(PART_1);
  const [{ unmatched, episodes }] = (await machine.plan()).podcasts;
  expect(unmatched).toBeUndefined();
  expect(JSON.stringify(episodes)).not.toContain('download');
});
