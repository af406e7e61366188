import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { m4a } from '../../fixtures/mp4.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { randomFrom, seeds } from '../support/seeds.ts';
import { ROOT, SEANCE, subscribed, until } from './sandbox.ts';

const STALLING = { body: mp3(1, 200_000), stallAfter: 100_000 };

test.each(seeds(2))(
  'killed at random moments against a flaky host, it ends with the right library (seed %i)',
  async (seed) => {
    const { box, host } = await subscribed(0);
    const random = randomFrom(seed);
    const episodes = Array.from({ length: 24 }, (_, n) =>
      host.episode(n + 1, {
        notes: 'Notes',
        ...(n % 3 ? { body: mp3(n, 400_000) } : { body: m4a(n, {}, 50), path: `/audio/${n}.m4a` }),
      }),
    );
    let isFlaky = true;
    for (const episode of episodes) {
      episode.answer = () => {
        episode.cutAfter = isFlaky && random.chance(0.5) ? 1 + random.below(300_000) : undefined;
        return isFlaky && random.chance(0.15) ? { status: 503 } : undefined;
      };
    }
    box.configure({ url: host.feed(episodes), sidecars: ['notes'], playlist: true }, { concurrency: 3 });
    for (let kills = 0; kills < 10; kills++) {
      const asked = host.requests.length + 1 + random.below(6);
      const run = box.run('sync');
      await until(() => host.requests.length >= asked || run.child.exitCode !== null);
      await sleep(random.below(40));
      run.child.kill('SIGKILL');
      await run;
      expect(soundsOf(episodes)).toEqual(expect.arrayContaining(soundsIn(box.files)));
    }
    isFlaky = false;
    await box.ok('sync');
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
    expect([Object.keys(box.files).length, box.partialBytes]).toEqual([49, 0]);
    await box.ok('plan --detailed-exitcode');
    expect(await box.ok('verify')).toContain('49 intact');
  },
);

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s keeps partial work and exits with %i', async (signal, status) => {
  const { box } = await subscribed(1, STALLING);
  const run = box.run('sync');
  await until(() => box.partialBytes >= 100_000);
  run.child.kill(signal);
  expect(await run).toMatchObject({ status, stderr: expect.stringContaining('Interrupted') });
  expect(fs.readdirSync(box.path('library/.seance/lock'))).toEqual([]);
  expect(JSON.parse(await box.ok('plan --json')).podcasts[0].episodes[0].steps[0]).toEqual({
    op: 'download',
    offset: 100_000,
  });
  expect(JSON.parse(await box.ok('status --json')).podcasts[0].partial.episodes).toBe(1);
});

test('a second run says who holds the lock, and takes over once that one is dead', async () => {
  const { box, episodes } = await subscribed(1, STALLING);
  const first = box.run('sync');
  await until(() => box.partialBytes > 0);
  expect(await box.fails('sync')).toContain(`pid ${first.child.pid}`);
  await box.ok('plan');
  first.child.kill('SIGKILL');
  await first;
  episodes[0].stallAfter = undefined;
  await box.ok('sync');
});

test('a closed pipe ends it quietly', async () => {
  const { box } = await subscribed(400);
  for (const [args, status] of [
    ['plan --json', 0],
    ['sync --json', 1],
  ]) {
    const run = box.run(args);
    run.child.stdout.destroy();
    expect(await run).toMatchObject({ status, stderr: expect.stringMatching(/^(Library: .*\n)?$/) });
  }
});

test('a library that vanishes during a run gives one error', async () => {
  const { box } = await subscribed(6, STALLING, { concurrency: 2, network: { stallTimeout: '1s' } });
  const run = box.fails('sync --quiet');
  await until(() => box.partialBytes >= 200_000);
  fs.renameSync(box.path('library'), box.path('elsewhere'));
  expect((await run).match(/^error:.*/gm)).toEqual([expect.stringContaining('gone')]);
  expect(fs.existsSync(box.path('library'))).toBe(false);
});

test.skipIf(process.platform === 'win32')(
  'a write that the system refuses halfway keeps what was written',
  async () => {
    const { box, episodes } = await subscribed(1, { body: mp3(1, 3_000_000) });
    const { stderr } = await box.spawn(['sh', '-c', 'ulimit -f 2000; exec "$@"', 'sh', ...SEANCE, 'sync']);
    expect([stderr, box.files, box.partialBytes > 1e6]).toEqual([expect.stringContaining('larger than'), {}, true]);
    await box.ok('sync');
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
  },
);

test('afterDownload gets feed text as text, and runs again if it was interrupted', async () => {
  const title = '$(touch pwned); `id` "x"';
  const { box, host, url } = await subscribed(1, { title });
  const script =
    "fs.appendFileSync('log', JSON.stringify([process.env.SEANCE_TITLE, fs.existsSync(process.env.SEANCE_PATH)])); if (!fs.existsSync('go')) setTimeout(() => {}, 60000)";
  box.configure({ url, afterDownload: [process.execPath, '-e', script] });
  expect(await box.ok('plan')).toContain('run afterDownload');
  const run = box.run('sync');
  await until(() => fs.existsSync(box.path('log')) && box.read('log'));
  run.child.kill('SIGINT');
  await run;
  box.write('go', '');
  await box.ok('sync');
  expect(box.read('log')).toBe(JSON.stringify([title, true]).repeat(2));
  expect(host.asked('/audio/')).toHaveLength(1);
  await box.ok('plan --detailed-exitcode');
});

test('an idle run reads none of the packages that are kept apart', async () => {
  const { box } = await subscribed(1);
  await box.ok('sync');
  for (const file of ['seance.cjs', 'cli.cjs']) box.write(file, fs.readFileSync(`${ROOT}/dist/${file}`));
  expect(await box.spawn([process.execPath, 'seance.cjs', 'sync', '--quiet'])).toMatchObject({ status: 0, stderr: '' });
});

test('a user with no home syncs with no cache, and is told to name a library', async () => {
  const { box, episodes, url } = await subscribed(1);
  // Only root could become a user who has no passwd entry, for whom this call throws.
  box.write('homeless.cjs', "require('node:os').homedir = () => { throw new Error('ENOENT'); };");
  box.env = { PATH: box.env.PATH, NODE_OPTIONS: '--require ./homeless.cjs' };
  expect(await box.run('sync --quiet')).toMatchObject({ status: 0, stderr: '' });
  expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
  expect(fs.readdirSync(box.folder).sort()).toEqual(['homeless.cjs', 'library', 'seance.yaml']);
  await box.fails('plan --offline');
  for (const library of [undefined, '~/Podcasts']) {
    box.configure(url, { library });
    expect(await box.fails('sync')).toContain('no home folder');
  }
});

test('a damaged cache costs only time, and only its owner can read it', async () => {
  const { box } = await subscribed(1);
  box.env.XDG_CACHE_HOME = box.path('Library/Caches');
  const plan = await box.ok('plan --json');
  const cached = Object.entries(box.filesIn('Library/Caches'));
  expect(cached.map(([name]) => name.split('.')[1]).sort()).toEqual(['code', 'feed']);
  for (const [name, content] of cached) {
    expect(fs.statSync(box.path('Library/Caches', name)).mode & 0o077).toBe(0);
    box.write(`Library/Caches/${name}`, content.fill(7, content.length >> 1, (content.length >> 1) + 8));
  }
  expect(await box.ok('plan --json')).toBe(plan);
});
