import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { subscribed, until } from './sandbox.ts';

const NOTE_RUN = `
  const told = Object.entries(process.env).filter(([name]) => name.startsWith('SEANCE_'));
  require('fs').appendFileSync('runs.jsonl', JSON.stringify(Object.fromEntries(told)) + '\\n');`;
const afterSync = [process.execPath, '-e', NOTE_RUN];

function runsIn(box) {
  const lines = fs.existsSync(box.path('runs.jsonl')) ? box.read('runs.jsonl').split('\n').slice(0, -1) : [];
  return lines.map((line) => JSON.parse(line));
}

describe('afterSync', () => {
  test('runs once after each run with its counts, and not after a plan', async () => {
    const { box, episodes, url } = await subscribed(3, undefined, { afterSync });
    await box.ok('plan');
    await box.ok('sync --dry-run');
    episodes[2].status = 410;
    await box.fails('sync');
    episodes[2].status = undefined;
    box.configure({ url, latest: 1, prune: true }, { afterSync });
    expect((await box.run('apply')).stderr).toContain('2 removed');
    expect(runsIn(box)).toMatchObject([
      {
        SEANCE_STATUS: '1',
        SEANCE_DOWNLOADED: '2',
        SEANCE_FAILED: '1',
        SEANCE_ERROR: expect.stringContaining('Night Radio: Part 3: HTTP 410'),
        SEANCE_LIBRARY: box.path('library'),
      },
      { SEANCE_STATUS: '0', SEANCE_DOWNLOADED: '1', SEANCE_REMOVED: '2', SEANCE_FAILED: '0', SEANCE_ERROR: '' },
    ]);
  });

  test('hears of a locked library, a signal and a vanished disk', async () => {
    const { box, host, url } = await subscribed(1, { stallAfter: 100 });
    const settings = { library: 'disk/library', afterSync };
    box.configure(url, settings);
    const first = box.run('sync');
    await until(() => host.asked('/audio').length > 0);
    await box.fails('sync');
    first.child.kill('SIGTERM');
    expect((await first).status).toBe(143);
    await until(() => runsIn(box).length === 2);
    fs.renameSync(box.path('disk'), box.path('away'));
    expect(await box.fails('sync')).not.toContain('(new)');
    expect(runsIn(box).map((run) => `${run.SEANCE_STATUS} ${run.SEANCE_ERROR}`)).toEqual([
      expect.stringMatching(/^1 .*locked/),
      '143 ',
      expect.stringMatching(/^1 .*vanished/),
    ]);
  });

  test.each([
    [[process.execPath, '-e', 'console.log("no route"); process.exit(3)'], 'exited with status 3: no route'],
    [['./no-such-command'], 'could not start'],
  ])('fails the run if it fails itself', async (command, cause) => {
    const { box } = await subscribed(1, undefined, { afterSync: command });
    expect(await box.fails('sync')).toContain(`The afterSync command ${cause}`);
    expect(Object.keys(box.files)).toHaveLength(1);
  });
});

describe('sync --every', () => {
  test('survives a bad config and a failed feed, and reads the config anew', async () => {
    const { box, host, url } = await subscribed(1);
    box.write('seance.yaml', 'podcasts: 3');
    const run = box.run('sync -q --every 20ms');
    await until(() => run.output.stderr.includes('has 1 error'));
    box.configure(`${host.origin}/gone.xml`);
    await until(() => run.output.stderr.includes('404'));
    box.configure(url);
    await until(() => fs.existsSync(box.path('library/Night Radio/2024-03-01 Part 1.mp3')));
    host.feed(host.episodes(2));
    await until(() => fs.existsSync(box.path('library/Night Radio/2024-03-02 Part 2.mp3')));
    run.child.kill('SIGTERM');
    expect((await run).status).toBe(143);
  });

  test('holds no lock while it waits, and a signal then starts no round', async () => {
    const { box } = await subscribed(1, undefined, { afterSync });
    const run = box.run('sync --every 1y');
    await until(() => run.output.stderr.includes('The next sync is'));
    await box.ok('sync');
    run.child.kill('SIGTERM');
    expect([(await run).status, runsIn(box).length]).toEqual([143, 2]);
  });

  test('wants a unit', async () => {
    const { box } = await subscribed(1);
    expect(await box.fails('sync --every 30')).toContain('such as 30m');
  });
});
