import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { SEANCE, subscribed } from './sandbox.ts';

const PART_1 = 'library/Night Radio/2024-03-01 Part 1.mp3';

/** Four episodes, synced with these settings. */
async function synced(...settings) {
  const scene = await subscribed(4, { extra: '<itunes:duration>1:02:10</itunes:duration>' });
  const lines = [
    'library: library',
    'podcasts:',
    `  - url: ${scene.url} # mine`,
    ...settings.map((line) => `    ${line}`),
  ];
  scene.box.write('seance.yaml', `${lines.join('\n')}\n`);
  await scene.box.ok('sync');
  scene.host.requests.length = 0;
  return scene;
}

const listedIn = async (box) => JSON.parse(await box.ok('episodes night --json')).podcasts[0].episodes;

describe('episodes', () => {
  test('lists each with its state, newest first', async () => {
    const { box, host } = await synced('latest: 2', 'deleted: skip');
    fs.rmSync(box.path('library/Night Radio/2024-03-03 Part 3.mp3'));
    await box.ok(['skip', 'night', 'part 1']);
    const listed = await listedIn(box);
    expect(listed).toMatchObject([
      { title: 'Part 4', state: 'held', path: 'Night Radio/2024-03-04 Part 4.mp3', seconds: 3730 },
      { title: 'Part 3', state: 'deleted' },
      { title: 'Part 2', state: 'left-out', leftOut: 'latest', path: null },
      { title: 'Part 1', state: 'skipped' },
    ]);
    host.requests.length = 0;
    expect(await box.ok('episodes --offline')).toContain(
      `\n  2024-03-02  1h02m  12.1 kB  left-out (latest)  ${listed[2].id}  Part 2\n`,
    );
    expect(host.requests).toEqual([]);
  });

  test('shows the newest within a narrow terminal, and all in a pipe', async () => {
    const { box } = await subscribed(50);
    box.write('terminal.cjs', 'Object.assign(process.stdout, { isTTY: true, columns: 40 })');
    box.env.NO_COLOR = '1';
    const { stdout } = await box.spawn([SEANCE[0], '-r', './terminal.cjs', SEANCE[1], 'episodes']);
    expect(stdout).toMatch(/50 missing.*Part 50\n.*Part 31\n.*… 30 older/s);
    expect(stdout).not.toMatch(/.{41}/);
    expect((await box.ok('episodes')).match(/Part/g)).toHaveLength(50);
  });

  test('goes on from the cache when the feed fails, and says so', async () => {
    const { box, host } = await synced();
    host.routes.delete('/feed.xml');
    expect(await box.run('episodes')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('4 held'),
      stderr: expect.stringContaining('404'),
    });
  });
});

describe('get', () => {
  test('fetches one old episode and no other, and prune keeps it', async () => {
    const { box, host, episodes } = await synced('latest: 1', 'prune: true');
    const newer = host.episode(5);
    host.feed([...episodes, newer]);
    const before = box.read('seance.yaml');
    expect(await box.ok(['get', 'night', 'Part 1', '--dry-run'])).toContain('1 to download');
    expect(box.read('seance.yaml')).toBe(before);
    await box.ok(['get', 'night', 'Part 1']);
    expect(box.read('seance.yaml').replace(before, '')).toMatch(/^ {4}include:\n {6}- "?\w{16}"? # Part 1\n$/);
    expect(soundsIn(box.files)).toEqual(soundsOf([episodes[0], episodes[3]]));
    await box.ok('sync');
    expect(soundsIn(box.files)).toEqual(soundsOf([episodes[0], newer]));
  });

  test('takes a corrected upload with --again, and only then', async () => {
    const { box, episodes } = await synced('private: true');
    const old = soundsOf(episodes);
    episodes[1].body = Buffer.from(mp3(50));
    expect((await box.run(['get', 'night', 'Part 2'])).stderr).toContain('--again');
    expect(soundsIn(box.files)).toEqual(old);
    await box.ok(['get', 'night', 'Part 2', '--again']);
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
  });

  test('brings back an episode that was deleted, skipped or trashed', async () => {
    const { box, host, episodes } = await synced('deleted: skip', 'prune: true');
    fs.rmSync(box.path(PART_1));
    expect(await box.ok(['skip', 'night', 'Part 2'])).toContain('due for the trash');
    await box.ok('sync');
    expect(Object.keys(box.files)).toHaveLength(2);
    await box.ok(['get', 'night', 'Part 1', 'Part 2', 'part 1']);
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
    expect(host.asked('/audio').map(({ path }) => path)).toEqual(['/audio/1.mp3']);
    expect(box.read('seance.yaml')).not.toMatch(/^ +skip:/m);
  });

  test('changes nothing for a title that is ambiguous or unknown, or an episode that is not to be had', async () => {
    const { box, host, episodes } = await synced('deleted: skip');
    const before = box.read('seance.yaml');
    fs.rmSync(box.path(PART_1));
    host.feed([...episodes.slice(1), host.episode(12, { title: 'Part 2’s End' })]);
    expect(await box.fails(['get', 'night', 'Part 3', 'art 2'])).toMatch(
      /any of 2.*\w{16} {2}2024-03-12 {2}Part 2’s End/s,
    );
    expect(await box.fails(['skip', 'night', 'Prat 3'])).toContain('Did you mean "Part 3"');
    expect(await box.fails(['skip', 'night', ' '])).toContain('no episode');
    expect(await box.fails(['get', 'night', 'Part 1'])).toContain('no longer lists it');
    expect(box.read('seance.yaml')).toBe(before);
    expect(await box.ok(['skip', 'night', 'Part 2', "2's end"])).toMatch(/"Part 2".*"Part 2’s End"/s);
  });

  test('edits the entry that was named, where two share a feed', async () => {
    const { box, url } = await subscribed(2);
    box.configure(['Archive', 'Phone'].map((name) => ({ url, name, latest: 0 })));
    expect(await box.fails(['get', url, 'Part 1'])).toContain('could be any of');
    await box.ok(['get', 'phone', 'Part 1']);
    expect(Object.keys(box.files)).toEqual(['Phone/2024-03-01 Part 1.mp3']);
    expect(JSON.parse(box.read('seance.yaml')).podcasts.map(({ include }) => include?.length)).toEqual([undefined, 1]);
  });
});

test('the advice for dead links works as it is printed, and ends the failures', async () => {
  const { box, episodes } = await subscribed(3);
  for (const episode of episodes) episode.status = 404;
  await box.ok(/seance (skip[\w ]+)/.exec(await box.fails('sync'))[1]);
  await box.ok('sync');
});

test('a paused podcast sends no request, keeps its files and still moves them', async () => {
  const { box, host, url, episodes } = await synced();
  box.configure({ url, paused: true, latest: 1, prune: true, path: '{podcast}/{title}' });
  await box.ok('sync');
  expect(await box.fails(['get', 'night', 'Part 1'])).toContain('paused');
  expect([host.requests, Object.keys(box.files)[0]]).toEqual([[], 'Night Radio/Part 1.mp3']);
  expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
});

test('a title or a name typed with no quotes is taken whole', async () => {
  const { box, host, episodes } = await synced('latest: 0');
  host.feed(
    ['The Storm', 'Old Lighthouse', 'Old Man', 'Lighthouse Keeper'].map((title, at) => ({ ...episodes[at], title })),
  );
  await box.ok('get night old lighthouse');
  await box.ok('get night storm man');
  expect(Object.keys(box.files).map((path) => path.slice(23, -4))).toEqual(['The Storm', 'Old Lighthouse', 'Old Man']);
  expect(await box.ok('remove Night Radio')).toContain('Removed');
});

test('a listing says that a podcast is paused, and that a held episode is skipped', async () => {
  const { box } = await synced();
  await box.ok(['skip', 'night', 'part 1']);
  box.write('seance.yaml', `${box.read('seance.yaml')}    paused: true\n`);
  expect(await box.ok('episodes')).toMatch(/\(paused; 4 episodes.*held \(skip\) +\w+ +Part 1/s);
});

test('-q goes with any command, before or after it, and leaves only the failures of `verify`', async () => {
  const { box } = await synced();
  for (const command of ['-q sync', 'verify -q night', 'skip -q night 2'])
    expect(await box.run(command)).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(await box.ok('status -q')).toContain('4 episodes');
  fs.rmSync(box.path(PART_1));
  expect(await box.run('verify -q')).toMatchObject({ status: 1, stdout: expect.stringContaining('missing:') });
});
