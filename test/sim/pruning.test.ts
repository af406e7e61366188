import { describe, expect, test } from 'vitest';
import { bytes } from '../../fixtures/mp3.mjs';
import { episodesOf, retagged, soundsIn, soundsOf, workOf } from '../support/episodes.ts';
import { expectRest, FIRST, FOURTH, SECOND, synced, THIRD } from './synced.ts';

describe('prune', () => {
  test.each([
    ['shrunken', (host, episodes) => host.feed(episodes.slice(0, 1))],
    ['empty', (host) => host.feed([])],
    ['failing', (host) => host.feed([], { status: 404 })],
  ])('removes nothing when the feed is %s', async (_, change) => {
    const { machine, episodes } = await synced({ latest: 3, prune: true });
    change(machine.host, episodes);
    await machine.sync();
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('removes nothing when the feed stops giving dates and seasons', async () => {
    const { machine, episodes } = await synced(
      { latest: 2, seasons: 1, prune: true },
      { extra: '<itunes:season>1</itunes:season>' },
    );
    machine.host.feed(episodes.map((episode) => ({ ...episode, date: undefined, extra: '' })));
    await expectRest(machine);
    expect(machine.paths).toEqual([SECOND, THIRD]);
  });

  test('keeps an old episode for each replacement that is not in', async () => {
    const { machine, episodes } = await synced({ latest: 3, prune: true });
    const [fourth, fifth] = [machine.host.episode(4), machine.host.episode(5, { status: 404 })];
    machine.host.feed([...episodes, fourth, fifth]);
    await machine.sync();
    expect(soundsIn(machine.files)).toEqual(soundsOf([...episodes.slice(1), fourth]));
  });

  test('waits for replacements that were filtered out of the plan', async () => {
    const { machine, episodes } = await synced({ latest: 3, prune: true });
    machine.host.feed([...episodes, machine.host.episode(4)]);
    const plan = await machine.plan();
    plan.podcasts[0].episodes = episodesOf(plan).filter(({ reason }) => reason === 'unwanted');
    await machine.apply(plan);
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('spares files that were changed, even at the same size', async () => {
    const { machine, url, episodes } = await synced();
    machine.put(FIRST, retagged(machine.read(FIRST)));
    machine.put(SECOND, bytes(machine.read(SECOND).subarray(0, -1), '!'));
    machine.put(THIRD, machine.read(THIRD));
    machine.host.feed([...episodes, machine.host.episode(4)]);
    machine.configure({ url, latest: 1, prune: true });
    await machine.sync();
    expect(machine.warnings).toEqual([expect.stringContaining(`"${FIRST}", "${SECOND}"`)]);
    await expectRest(machine);
    expect(machine.paths).toEqual([FIRST, SECOND, FOURTH]);
  });

  test('spares a sidecar that was changed, and still removes its episode', async () => {
    const { machine, url } = await synced({ sidecars: ['metadata'] });
    const sidecar = machine.paths.find((path) => path.includes('Part 1') && path !== FIRST);
    machine.put(sidecar, 'my own notes');
    machine.configure({ url, since: '2024-03-02', prune: true, sidecars: ['metadata'] });
    expect(await machine.sync()).toMatchObject({ failed: 0 });
    expect(machine.paths.filter((path) => path.includes('Part 1'))).toEqual([sidecar]);
  });

  test('spares a file that was cut short, and does not repair it', async () => {
    const { machine, url } = await synced();
    machine.put(FIRST, machine.read(FIRST).subarray(0, 5000));
    machine.configure({ url, latest: 2, prune: true });
    await expectRest(machine);
    expect(machine.read(FIRST)).toHaveLength(5000);
  });

  test('takes the last listed of episodes that always had one date', async () => {
    const { machine, url } = await synced({}, { date: 'Fri, 01 Mar 2024 12:00:00 GMT' });
    machine.configure({ url, latest: 1, prune: true });
    await machine.sync();
    expect(machine.paths).toEqual([FIRST]);
  });

  test('goes on after every date has shifted', async () => {
    const { machine, episodes } = await synced({ latest: 3, prune: true });
    const shifted = episodes.map((episode) => ({ ...episode, date: episode.date.replace('12:00', '13:00') }));
    machine.host.feed([...shifted, machine.host.episode(4)]);
    await machine.sync();
    expect(machine.paths).toEqual([SECOND, THIRD, FOURTH]);
  });

  test('checks again when applying, and spares a copy that the user kept', async () => {
    const { machine, url, episodes } = await synced();
    machine.put('Night Radio/favourite.mp3', machine.read(FIRST));
    machine.configure({ url, latest: 1, prune: true });
    const plan = await machine.plan();
    machine.put(SECOND, retagged(machine.read(SECOND)));
    expect(await machine.apply(plan)).toMatchObject({ done: 1, failed: 1 });
    machine.host.feed([...episodes, machine.host.episode(4)]);
    await machine.sync();
    expect(machine.paths).toEqual([SECOND, 'Night Radio/2024-03-04 Part 4.mp3', 'Night Radio/favourite.mp3']);
  });

  test('leaves the files of a podcast that is dropped, and gives its name to no other', async () => {
    const { machine } = await synced({ latest: 3, prune: true });
    const other = machine.host.episode(9, { guid: 'id-1' });
    machine.configure({ url: machine.host.feed([other], { path: '/other.xml' }), latest: 1, prune: true });
    await machine.sync();
    expect(machine.paths).toEqual([expect.stringMatching(/^Night Radio \[\w{6}\]\//), FIRST, SECOND, THIRD]);
  });

  test('with deleted: skip, a deleted episode keeps its place', async () => {
    const { machine, url } = await synced({ latest: 2, deleted: 'skip' });
    machine.delete(THIRD);
    await expectRest(machine);
    expect(machine.paths).toEqual([SECOND]);
    machine.configure({ url, latest: 2 });
    expect(workOf(await machine.plan())).toEqual(['Part 3 missing: download tag publish']);
  });
});

describe('prune removes nothing', () => {
  const PRUNING = { latest: 1, prune: true };

  test('after a feed that failed, though the cached copy would allow it', async () => {
    const { machine, url } = await synced();
    machine.host.routes.get('/feed.xml').status = 404;
    machine.configure({ url, ...PRUNING });
    expect(workOf(await machine.plan())).toEqual([]);
  });

  test('after an empty feed, though the library alone would allow it', async () => {
    const { machine, url } = await synced();
    machine.host.feed([]);
    machine.configure({ url, ...PRUNING });
    expect(workOf(await machine.plan())).toEqual([]);
  });

  test.each([{ match: 'Prat' }, { exclude: 'Part' }, { since: '2042-01-01' }, { seasons: 7 }, { latest: 0 }])(
    'by %j, which matches nothing, and says so',
    async (settings) => {
      const { machine, url } = await synced();
      machine.configure({ url, prune: true, ...settings });
      await expectRest(machine);
      const { warnings } = (await machine.plan()).podcasts[0];
      expect(warnings).toEqual([expect.stringMatching(`nothing is pruned. Check \`${Object.keys(settings)}`)]);
    },
  );

  test.each([
    ['its date falls to 1970', { since: '2020-01-01' }, { date: new Date(0).toUTCString() }],
    ['its date falls to 2001', { since: '2020-01-01' }, { date: 'Mon, 01 Jan 2001 00:00:00 GMT' }],
    ['its title changes', { match: 'Part' }, { title: 'Loading' }],
    ['its length falls to a second', { minDuration: '5m' }, { extra: '<itunes:duration>1</itunes:duration>' }],
  ])('because %s, however many runs pass', async (_, settings, glitch) => {
    const { machine, episodes } = await synced(
      { ...settings, prune: true },
      { extra: '<itunes:duration>600</itunes:duration>' },
    );
    machine.host.feed(episodes.with(0, { ...episodes[0], ...glitch }));
    for (let run = 0; run < 2; run++) await expectRest(machine);
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test('because the feed gives every item one date, so that old ones seem as new as any', async () => {
    const { machine, episodes } = await synced(PRUNING);
    machine.host.feed(episodes.map((episode) => ({ ...episode, date: 'Fri, 31 May 2024 12:00:00 GMT' })));
    for (let run = 0; run < 2; run++) expect(await machine.sync()).toMatchObject({ failed: 0, removed: 0 });
    expect(machine.warnings).toEqual([expect.stringContaining('the feed changed its date')]);
  });

  test.each([
    ['prune is off', { prune: false }],
    ['latest is higher', { latest: 100 }],
    ['the selection matches nothing', { match: 'Prat' }],
    ['the podcast has another name', { name: 'Phone' }],
  ])('from a saved plan once %s', async (_, change) => {
    const { machine, url } = await synced();
    machine.configure({ url, ...PRUNING });
    const plan = await machine.plan();
    machine.configure({ url, ...PRUNING, ...change });
    expect(await machine.apply(plan)).toMatchObject({ failed: 2, removed: 0 });
    expect(machine.paths).toEqual([FIRST, SECOND, THIRD]);
  });

  test("from a plan that was edited to name a wanted episode, a glitched one or the user's file", async () => {
    const { machine, url, episodes } = await synced({ since: '2020-01-01' });
    machine.put('Night Radio/mine.mp3', machine.read(FIRST));
    machine.configure({ url, ...PRUNING });
    const plan = await machine.plan();
    episodesOf(plan)[0].steps[0].path = 'Night Radio/mine.mp3';
    machine.host.feed(episodes.with(1, { ...episodes[1], date: 'Mon, 01 Jan 2001 00:00:00 GMT' }));
    machine.configure(url);
    await machine.sync();
    machine.configure({ url, since: '2024-03-02', prune: true });
    delete plan.podcasts[0].refreshed;
    expect(await machine.apply(plan)).toMatchObject({ failed: 2, removed: 0 });
  });
});
