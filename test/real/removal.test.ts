import fs from 'node:fs';
import { expect, test } from 'vitest';
import { subscribed } from './sandbox.ts';

async function pruning(count) {
  const { box, host, episodes, url } = await subscribed(count);
  await box.ok('sync');
  box.configure({ url, latest: 1, prune: true });
  return { box, host, episodes, url };
}

test('every removal is listed and counted, the trash shows in status, and the slip can be undone', async () => {
  const { box, host, episodes, url } = await pruning(16);
  const { files } = box;
  for (const view of ['plan', 'plan --markdown']) expect((await box.ok(view)).match(/Part \d+\.mp3/g)).toHaveLength(15);
  expect((await box.run('sync')).stderr).toContain('15 removed');
  expect(await box.ok('status')).toMatch(/in the trash: 15 pruned episodes[\s\S]*The trash holds 15 files/);

  host.feed(episodes.slice(-1));
  box.configure(url);
  expect(await box.ok('plan')).toContain('15 to restore');
  await box.ok('sync');
  expect(box.files).toEqual(files);
  expect(JSON.parse(await box.ok('status night --json'))).toMatchObject({
    podcasts: [{ episodes: 16, onlyHere: 15, trashed: 0 }],
    trash: { files: 0 },
  });
});

test.each(['14d', 'off'])(
  'nothing is removed through a link that leads out of the library (trash: %s)',
  async (trash) => {
    const { box, url } = await pruning(2);
    box.configure({ url, latest: 1, prune: true }, { trash });
    fs.renameSync(box.path('library/Night Radio'), box.path('elsewhere'));
    fs.symlinkSync(box.path('elsewhere'), box.path('library/Night Radio'));
    expect(await box.fails('sync')).toContain('leads out of the library');
    expect(fs.readdirSync(box.path('elsewhere'))).toHaveLength(2);
  },
);

test('a config that is reached through a link is the same config', async () => {
  const { box } = await pruning(2);
  fs.symlinkSync(box.path('seance.yaml'), box.path('linked.yaml'));
  await box.ok('sync --config linked.yaml');
  expect(Object.keys(box.files)).toHaveLength(1);
});

test('a pattern that would take for ever costs only its podcast', async () => {
  const title = 'The lighthouse keeper and the long winter of nineteen twelve, part two';
  const { box, host, url } = await subscribed(1, { title });
  box.configure([
    { url, match: '^(\\w+ ?)+: interview' },
    host.feed([host.episode(2)], { path: '/b.xml', title: 'B' }),
  ]);
  expect(await box.fails('sync')).toContain('is too slow');
  expect(Object.keys(box.files)).toEqual(['B/2024-03-02 Part 2.mp3']);
});

test('status forgets an error once the episode is skipped or the podcast paused', async () => {
  const { box, url } = await subscribed(1, { status: 404 });
  const [id] = /(?<=seance skip \w+ )\w+/.exec(await box.fails('sync'));
  expect(await box.ok('status')).toContain('HTTP 404');
  for (const settings of [{ skip: [id] }, { paused: true }]) {
    box.configure({ url, ...settings });
    expect(await box.ok('status')).not.toContain('error');
  }
});

test('verify takes a podcast, and does not call a file damaged that it cannot read', async () => {
  const { box, host, url } = await subscribed(1);
  box.configure([url, host.feed([host.episode(2)], { path: '/b.xml', title: 'Tides' })]);
  await box.ok('sync');
  const file = box.path('library/Tides/2024-03-02 Part 2.mp3');
  fs.rmSync(file);
  fs.mkdirSync(file);
  expect(await box.ok('verify night')).toContain('Verified: 1 intact.');
  const { status, stdout } = await box.run('verify tides');
  expect([status, stdout]).toEqual([1, expect.stringContaining('Verified: 1 not checked.')]);
});
