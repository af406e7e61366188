import { expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';
import { expectRest, FIRST, SECOND, synced, THIRD } from './synced.ts';

test('an episode is followed through a new guid, then a new title and URL', async () => {
  const { machine, episodes } = await synced();
  const renamed = episodes.map((episode) => ({ ...episode, guid: `new-${episode.guid}` }));
  machine.host.feed(renamed);
  expect((await machine.plan()).summary.steps).toBe(0);
  await expectRest(machine);
  machine.host.feed(
    renamed.map((episode) => ({ ...episode, title: `${episode.title}!`, url: `${episode.url}/moved` })),
  );
  await expectRest(machine);
  expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
});

test.each([
  ['a new guid', (hour) => `at-${hour}`],
  ['no guid', () => undefined],
])('bulletins that reuse a URL and a title are all kept, with %s', async (_, guidAt) => {
  const machine = new Machine();
  const bulletins = [];
  for (const hour of [10, 11, 12]) {
    bulletins.push(
      machine.host.episode(1, {
        title: 'News',
        guid: guidAt(hour),
        body: mp3(hour),
        date: `1 Mar 2024 ${hour}:00 GMT`,
      }),
    );
    machine.configure(machine.host.feed(bulletins.slice(-1)));
    await machine.sync();
  }
  expect(soundsIn(machine.files)).toEqual(soundsOf(bulletins));
});

test('a guid that comes to repeat costs no second download', async () => {
  const { machine, episodes } = await synced();
  machine.host.feed([...episodes, machine.host.episode(4, { guid: 'id-1' })]);
  await machine.sync();
  expect(machine.host.asked('/audio/').map(({ path }) => path)).toEqual(['/audio/4.mp3']);
});

test('a podcast keeps its folder when its URL and title change, even if the new URL fails at first', async () => {
  const { machine, episodes } = await synced();
  machine.configure(`${machine.host.origin}/new.xml`);
  expect(await machine.sync()).toMatchObject({ failed: 1 });
  machine.host.feed(episodes, { path: '/new.xml', title: 'Another name' });
  await expectRest(machine);
  expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
});

test('two podcasts with one title and the same guids stay apart, also after the ledger is lost', async () => {
  const machine = new Machine();
  const episodes = ['a', 'b'].map((name) => machine.host.episode(1, { path: `/audio/${name}.mp3`, body: mp3(name) }));
  const urls = episodes.map((episode, index) => machine.host.feed([episode], { path: `/${index}.xml` }));
  machine.configure(urls);
  await machine.sync();
  const { files } = machine;
  expect(soundsIn(files)).toEqual(soundsOf(episodes));
  machine.delete('.seance');
  machine.configure(urls.toReversed());
  await expectRest(machine);
  expect(machine.files).toEqual(files);
});

test('one feed under two names is fetched once, and each keeps its own history', async () => {
  const machine = new Machine();
  const url = machine.host.feed(machine.host.episodes(2));
  const newest = { url, name: 'Newest', latest: 1, prune: true };
  machine.configure([{ url, name: 'All' }, newest]);
  await machine.sync();
  expect(machine.host.asked('/feed.xml')).toHaveLength(1);
  machine.configure(newest);
  await expectRest(machine);
  expect(machine.paths).toHaveLength(3);
});

test("a private feed's plan applies after its tokens have changed", async () => {
  const machine = new Machine();
  const episode = machine.host.episode(1, { guid: undefined });
  machine.configure({ url: machine.host.feed([{ ...episode, url: `${episode.url}?t=old` }]), private: true });
  const plan = await machine.plan();
  expect(JSON.stringify(plan)).not.toContain('/audio');
  machine.host.feed([{ ...episode, url: `${episode.url}?t=new` }]);
  await machine.apply(plan);
  expect(machine.host.asked('/audio/').map(({ target }) => target)).toEqual(['/audio/1.mp3?t=new']);
  await expectRest(machine);
});

test.each([
  ['one is dropped and the other renamed', (_one, two) => [{ ...two, name: 'Renamed' }], false],
  [
    'both are renamed and swap places',
    (one, two) => [
      { ...two, name: 'B' },
      { ...one, name: 'A' },
    ],
    false,
  ],
  ['they swap places and the ledger is lost', (one, two) => [two, one], true],
])("two entries for one feed do not prune each other's files when %s", async (_, change, losesLedger) => {
  const machine = new Machine();
  const episodes = machine.host.episodes(2);
  const url = machine.host.feed(episodes);
  const entries = ['One', 'Two'].map((name, index) => ({ url, name, match: `${index + 1}`, prune: true }));
  machine.configure(entries);
  await machine.sync();
  if (losesLedger) machine.delete('.seance');
  machine.configure(change(...entries));
  await expectRest(machine);
  expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
});

test('a plain word in a variable is not cut out of titles, and a key is', async () => {
  const machine = new Machine();
  machine.variables = { SHOW: 'science', K: 'sesame' };
  machine.configure(
    `${machine.host.feed([machine.host.episode(1, { title: 'science sesame' })])}?show=\${SHOW}&key=\${K}`,
  );
  expect((await machine.plan()).podcasts[0].episodes[0].title).toBe('science …');
});
