import { describe, expect, test } from 'vitest';
import { makePlan } from '../../src/operations.ts';
import { episodesOf, soundsIn, soundsOf } from '../support/episodes.ts';
import { podgetFiles } from '../support/other-tools.ts';
import { LEDGER, LIBRARY, Machine } from './machine.ts';
import { audioOf, fingerprintOf, putAtHome, putGpodder, sourcesOf, titled } from './other-tools.ts';

/** Each lays out the episodes as a tool would, and gives the folder to adopt from. */
const TOOLS = {
  gPodder(machine, url, episodes, deleted = []) {
    const gone = deleted.map((episode) => ({ ...episode, state: 'deleted' }));
    putGpodder(machine, [{ url, title: 'Night Radio', episodes: [...episodes, ...gone] }]);
    return '/home/gPodder';
  },
  podget(machine, url, episodes, deleted = []) {
    putAtHome(machine, podgetFiles({ list: [`${url} Talk Show`], done: [...episodes, ...deleted] }));
    putAtHome(
      machine,
      Object.fromEntries(episodes.map((each) => [each.url.split('/').at(-1), each.body])),
      'POD/Talk/Show',
    );
    return '/home/.podget';
  },
  'podcast-dl'(machine, _url, episodes, deleted = []) {
    const nameOf = ({ date, title }) => `${new Date(date).toISOString().slice(0, 10).replaceAll('-', '')}-${title}.mp3`;
    const archive = [...episodes, ...deleted].map((each) => `pod.test/feed.xml-${nameOf(each)}`);
    const files = Object.fromEntries(episodes.map((each) => [nameOf(each), each.body]));
    putAtHome(machine, { ...files, 'archive.json': JSON.stringify(archive) }, 'old/Night Radio');
    return '/home/old';
  },
};

/** Three episodes, of which the feed has dropped the first. */
function switching(tool, { deleted = 0, ...settings } = {}) {
  const machine = new Machine();
  const episodes = [1, 2, 3].map((number) => machine.host.episode(number, { body: audioOf(number) }));
  const url = machine.host.feed(episodes.slice(1));
  const adopt = TOOLS[tool](machine, url, episodes.slice(0, 3 - deleted), episodes.slice(3 - deleted));
  const configure = (more) => machine.configure({ url, adopt, ...settings, ...more });
  configure();
  return { machine, episodes, url, configure };
}

/** A sync that downloads nothing, after which the library holds these episodes and nothing is left to do. */
async function expectToHold(machine, episodes) {
  expect(await machine.sync(), JSON.stringify(machine.problems)).toMatchObject({ failed: 0 });
  expect(machine.host.asked('/audio/')).toEqual([]);
  expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
  const plan = await machine.plan();
  expect([plan.summary.steps, plan.unmatched, plan.podcasts[0].unmatched]).toEqual([0, undefined, undefined]);
  expect(plan.podcasts[0].declined).toBeUndefined();
}

describe.each(Object.keys(TOOLS))('after %s', (tool) => {
  test('a dropped episode is adopted, and not doubled when the feed lists it again', async () => {
    const { machine, episodes, configure } = switching(tool);
    await expectToHold(machine, episodes);
    configure({ adopt: false });
    machine.host.feed(episodes);
    await expectToHold(machine, episodes);
  });

  test('an adopted episode is not doubled when the feed drops it', async () => {
    const { machine, episodes } = switching(tool);
    await machine.sync();
    machine.host.feed(episodes.slice(2));
    await expectToHold(machine, episodes);
  });

  test('an episode that both tools downloaded is not doubled when the feed drops it', async () => {
    const { machine, episodes, url, configure } = switching(tool, { adopt: false });
    machine.host.feed(episodes);
    await machine.sync();
    machine.host.feed(episodes.slice(1));
    configure({ adopt: TOOLS[tool](machine, url, episodes) });
    await expectToHold(machine, episodes);
  });

  test.each([true, false])('a lost ledger costs no second copy (tags: %s)', async (tags) => {
    const { machine, episodes } = switching(tool, { tags });
    await machine.sync();
    machine.delete(LEDGER);
    await expectToHold(machine, episodes);
  });

  test('an episode deleted there stays gone, also once `adopt` is off, until it is included', async () => {
    const { machine, episodes, configure } = switching(tool, { deleted: 1 });
    const [{ id }] = (await machine.plan()).podcasts[0].declined;
    await expectToHold(machine, episodes.slice(0, 2));
    configure({ adopt: false });
    await expectToHold(machine, episodes.slice(0, 2));
    configure({ include: [id] });
    expect(sourcesOf(await machine.plan())).toEqual({ 'Part 3': 'download' });
  });

  test('`latest` leaves nothing behind, unless `prune` would remove it', async () => {
    const { machine, episodes, configure } = switching(tool, { latest: 1, prune: true });
    await expectToHold(machine, episodes.slice(2));
    configure({ prune: false });
    await expectToHold(machine, episodes);
    configure({ prune: true });
    await expectToHold(machine, episodes.slice(2));
    configure({ prune: false });
    await expectToHold(machine, episodes.slice(2));
  });

  test('an episode deleted here comes back only if it would be downloaded', async () => {
    const { machine, episodes, configure } = switching(tool, { deleted: undefined });
    await machine.sync();
    for (const path of machine.paths) machine.delete(path);
    configure({ deleted: 'skip' });
    await expectToHold(machine, []);
    configure({ latest: 1 });
    await expectToHold(machine, episodes.slice(2));
    configure();
    await expectToHold(machine, episodes.slice(1));
  });

  test('an idle run opens no audio', async () => {
    const { machine, configure } = switching(tool);
    await machine.sync();
    configure({ latest: 1, prune: true });
    await machine.sync();
    const { disk } = machine;
    const opened = [];
    const read = disk.read.bind(disk);
    disk.read = (path) => opened.push(path) && read(path);
    await machine.sync();
    expect(opened).toContain(`/data/library/${LEDGER}`);
    expect(opened.filter((path) => path.endsWith('.mp3'))).toEqual([]);
  });
});

test("gPodder's database is read again only when it has changed, and its logins are kept nowhere", async () => {
  const { machine, episodes, url } = switching('gPodder', { latest: 0 });
  const login = { username: 'ann', password: 's3cret' };
  const podcast = {
    url: url.replace('//', '//ann:s3cret@'),
    title: 'Night Radio',
    login,
    episodes: episodes.slice(0, 1),
  };
  putGpodder(machine, [podcast]);
  await machine.sync();
  const actions = [];
  await machine.run((driver, config) => {
    const perform = machine.world.perform.bind(machine.world);
    machine.world.perform = (id, action, deliver) => actions.push(action.type) && perform(id, action, deliver);
    return makePlan(driver, config);
  });
  expect(actions).toContain('list');
  expect(actions).not.toContain('readTables');
  expect(Object.values(machine.disk.files('/home/cache')).join()).not.toContain('s3cret');
  putGpodder(machine, [{ ...podcast, episodes }]);
  await expectToHold(machine, episodes);
});

test('a pruned episode that is wanted again comes from the trash, and a skipped one is not adopted', async () => {
  const { machine, configure } = switching('gPodder');
  configure({ skip: [episodesOf(await machine.plan())[0].id] });
  await machine.sync();
  expect(machine.paths).toHaveLength(2);
  configure({ latest: 1, prune: true });
  await machine.sync();
  configure({ latest: 2, prune: true });
  expect(sourcesOf(await machine.plan())).toEqual({ 'Part 2': 'restore' });
});

test('files that were adopted in place are not taken for foreign ones', async () => {
  const machine = new Machine();
  const episode = machine.host.episode(1);
  machine.put('Night Radio/1.mp3', episode.body);
  machine.configure({ url: machine.host.feed([episode]), adopt: true, tags: false });
  await expectToHold(machine, [episode]);
});

test("a download that podget lost in another's file stays due until it succeeds", async () => {
  const machine = new Machine();
  const [lost, whole] = [1, 2].map((n) => machine.host.episode(n, { path: `/audio/${n}/a.mp3`, body: audioOf(n) }));
  const url = machine.host.feed([whole, lost]);
  const files = { 'POD/Talk/Show/a.mp3': whole.body };
  putAtHome(machine, { ...podgetFiles({ list: [`${url} Talk Show`], done: [whole, lost] }), ...files });
  machine.configure({ url, adopt: '/home/.podget' });
  lost.status = 404;
  await machine.sync();
  expect(sourcesOf(await machine.plan())).toEqual({ 'Part 1': 'download' });
});

test.each([
  ['was fetched', (machine, url, yesterday) => TOOLS['podcast-dl'](machine, url, [], [yesterday]), ['yesterday']],
  ['was adopted', (machine, url, yesterday) => TOOLS['podcast-dl'](machine, url, [yesterday]), []],
])("today's bulletin is downloaded though yesterday's, of the same title, %s", async (_, layOut, alsoListed) => {
  const machine = new Machine();
  const [yesterday, today] = [2, 3].map((n) => machine.host.episode(n, { title: 'News', body: audioOf(n) }));
  const other = machine.host.episode(20);
  const url = machine.host.feed([other]);
  machine.configure({ url, adopt: layOut(machine, url, yesterday) });
  await machine.sync();
  machine.host.feed([other, today, ...alsoListed.map(() => yesterday)]);
  await machine.sync();
  expect(soundsIn(machine.files)).toEqual(expect.arrayContaining(soundsOf([today])));
});

test('a paused podcast is adopted with no request, and joins its feed when it is resumed', async () => {
  const { machine, episodes, configure } = switching('gPodder', { name: 'Night Radio', paused: true, deleted: 1 });
  await expectToHold(machine, episodes.slice(0, 2));
  expect(machine.host.requests).toEqual([]);
  configure({ paused: false, adopt: false });
  await expectToHold(machine, episodes.slice(0, 2));
});

test('a dropped episode gets the title and date of its tags, unless it may be one of the feed', async () => {
  const machine = new Machine();
  const url = machine.host.feed([machine.host.episode(9, { length: 0 })]);
  const files = {
    'a.mp3': titled('The Lighthouse', audioOf(1), 2),
    'b.mp3': titled('Same day', audioOf(2), 9),
    'c.mp3': titled('No date', audioOf(3)),
    'd.mp3': audioOf(4),
  };
  for (const [name, bytes] of Object.entries(files)) machine.put(`Night Radio/${name}`, bytes);
  machine.configure({ url, adopt: true });
  await machine.sync();
  const left = ['b.mp3', 'c.mp3', 'd.mp3'].map((name) => `Night Radio/${name}`);
  expect(machine.paths).toEqual([
    'Night Radio/2024-03-02 The Lighthouse.mp3',
    'Night Radio/2024-03-09 Part 9.mp3',
    ...left,
  ]);
  expect(await machine.plan()).toMatchObject({ summary: { steps: 0 }, podcasts: [{ unmatched: left }] });
});

test('nothing is taken for dropped while the feed cannot be read', async () => {
  const { machine } = switching('podcast-dl', { name: 'Night Radio' });
  machine.host.routes.get('/feed.xml').status = 404;
  await machine.sync();
  expect(machine.paths).toEqual([]);
});

test('a secret in a recorded title stays out of the plan and the library', async () => {
  const machine = new Machine();
  const [dropped, listed] = [machine.host.episode(1, { title: 'For s3cret-token' }), machine.host.episode(2)];
  const url = `${machine.host.feed([listed])}?token=s3cret-token`;
  putGpodder(machine, [{ url, title: 'Club', episodes: [dropped] }]);
  putAtHome(machine, {
    'gPodder/Downloads/Club/s3cret-token.mp3': audioOf(1),
    'gPodder/Downloads/s3cret-token.mp3': audioOf(2),
  });
  machine.configure({ url, adopt: '/home/gPodder' });
  await machine.plan();
  await machine.sync();
  expect(machine.paths).toHaveLength(2);
  expect(JSON.stringify([machine.shown, machine.paths]) + machine.read(LEDGER)).not.toContain('s3cret');
});

test('a secret in the name of a file stays out of the plan', async () => {
  const machine = new Machine();
  const episode = machine.host.episode(1);
  const url = `${machine.host.feed([episode])}?token=s3cret-token`;
  putAtHome(machine, { 'old/Night Radio/1_token_s3cret-token.mp3': episode.body });
  machine.configure({ url, adopt: '/home/old' });
  expect(await machine.apply(await machine.plan())).toMatchObject({ failed: 0 });
  expect([machine.paths.length, machine.host.sent()]).toEqual([1, 0]);
  expect(JSON.stringify(machine.shown)).not.toContain('s3cret');
});

test.each(['/home/POD', '/data/library'])(
  'a token of a link that the feed has dropped stays out of the plan (in %s)',
  async (audio) => {
    const machine = new Machine();
    const url = machine.host.feed([machine.host.episode(2)]);
    const done = [{ url: 'http://pod.test/audio/1.mp3?token=x9Kq27fLp0Zr' }, { url: 'http://pod.test/audio/2.mp3' }];
    putAtHome(machine, podgetFiles({ list: [`${url} Talk Show`], done }));
    const files = { 'Talk/Show/1_token_x9Kq27fLp0Zr.mp3': audioOf(1) };
    if (audio === LIBRARY) machine.put(...Object.entries(files)[0]);
    else putAtHome(machine, files, 'POD');
    machine.configure({ url, private: true, adopt: { from: '/home/.podget', audio } });
    const plan = JSON.stringify(await machine.plan());
    expect(plan).toContain('Talk/Show/');
    expect(plan).not.toContain('x9Kq27fLp0Zr');
  },
);

describe("when the other tool's folder is not there", () => {
  test('nothing is downloaded in its stead', async () => {
    const { machine, configure } = switching('gPodder');
    configure({ adopt: '/mnt/gPodder' });
    expect(await machine.sync()).toMatchObject({ failed: 1 });
    expect(machine.host.sent()).toBe(0);
  });

  test('a library that has adopted from it goes on, with a warning', async () => {
    const { machine, episodes, configure } = switching('gPodder');
    await machine.sync();
    configure({ adopt: '/mnt/gPodder' });
    await expectToHold(machine, episodes);
    expect((await machine.plan()).podcasts[0].warnings).toEqual([expect.stringContaining('remove `adopt`')]);
  });
});

test('records that become unreadable stop the downloads of a library that has adopted before', async () => {
  const { machine } = switching('gPodder');
  await machine.sync();
  putAtHome(machine, { 'gPodder/Database': '{}' });
  expect((await machine.plan()).podcasts[0].error).toContain('not a gPodder database');
});

describe('a saved plan', () => {
  test('copies nothing once `adopt` names no folder', async () => {
    const { machine, configure } = switching('gPodder');
    const plan = await machine.plan();
    configure({ adopt: true });
    expect(await machine.apply(plan)).toMatchObject({ failed: 3 });
    expect(JSON.stringify(machine.problems)).toContain('names no folder');
    expect(machine.paths).toEqual([]);
  });

  test.each([
    ['another', (body) => body.subarray(417)],
    ['one that is not audio', (body) => Buffer.alloc(body.length, 'text ')],
  ])('does not copy a file that has become %s', async (_, change) => {
    const { machine, episodes } = switching('gPodder');
    const plan = await machine.plan();
    putAtHome(machine, { 'gPodder/Downloads/Night Radio/default.mp3': change(episodes[0].body) });
    expect(await machine.apply(plan)).toMatchObject({ failed: 1 });
    expect([soundsIn(machine.files), machine.workFiles]).toEqual([soundsOf(episodes.slice(1)), []]);
  });

  test('can be applied again, with or without the ledger, and brings back nothing that is to stay deleted', async () => {
    const { machine, configure } = switching('gPodder');
    const plan = await machine.plan();
    await machine.apply(plan);
    const { files } = machine;
    expect(await machine.apply(plan)).toMatchObject({ failed: 0 });
    machine.delete(LEDGER);
    expect(await machine.apply(plan)).toMatchObject({ failed: 0 });
    expect(fingerprintOf(machine.files)).toEqual(fingerprintOf(files));
    machine.delete(machine.paths[2]);
    configure({ deleted: 'skip' });
    await machine.apply(plan);
    expect(machine.paths).toHaveLength(2);
  });

  test("never overwrites a file that has come to the episode's path", async () => {
    const { machine } = switching('gPodder');
    const plan = await machine.plan();
    const { path } = plan.podcasts[0].episodes[0];
    machine.put(path, audioOf(7));
    expect(await machine.apply(plan)).toMatchObject({ failed: 1 });
    expect(machine.read(path).equals(audioOf(7))).toBe(true);
  });
});
