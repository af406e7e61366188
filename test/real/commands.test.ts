import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { rss } from '../../fixtures/rss.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { ROOT, Sandbox, SEANCE, subscribed } from './sandbox.ts';

describe('plan and apply', () => {
  test('plan previews, apply fetches, and the next plan is empty', async () => {
    const { box, episodes } = await subscribed(2);
    expect(await box.run('plan --detailed-exitcode')).toEqual({
      status: 2,
      stderr: `Library: ${box.path('library')} (new)\n`,
      stdout: `Night Radio
└─ missing: download → tag → publish  (2 episodes, 24.2 kB)
   + Night Radio/2024-03-01 Part 1.mp3  12.1 kB
   + Night Radio/2024-03-02 Part 2.mp3  12.1 kB

Plan: 2 to download (24.2 kB).
`,
    });
    expect(await box.ok('apply --dry-run')).toContain('2 to download');
    expect(fs.existsSync(box.path('library'))).toBe(false);
    expect(await box.run('apply --quiet')).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
    expect(await box.ok('plan --detailed-exitcode')).toContain('Nothing to do');
  });

  test('a saved plan shows with no config, and applies as PowerShell would save it', async () => {
    const { box } = await subscribed(1);
    const tree = await box.ok('plan --out plans/next.json');
    const saved = box.read('plans/next.json');
    expect(await new Sandbox().ok('show -', saved)).toBe(tree);
    const events = await box.ok('apply - --json', Buffer.from(`\ufeff${saved.replaceAll('\n', '\r\n')}`, 'utf16le'));
    const told = events
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(told.filter(({ type }) => !/progress|wait/.test(type)).map(({ type, op }) => op ?? type)).toEqual([
      'phase',
      'download',
      'tag',
      'publish',
      'done',
      'summary',
    ]);
  });

  test('podcasts are chosen by name, part of a name or URL', async () => {
    const { box, host, episodes, url } = await subscribed(1);
    box.configure([url, host.feed(episodes, { path: '/2.xml', title: 'Morning Radio' })]);
    await box.ok('sync morning');
    expect(Object.keys(box.files)).toEqual(['Morning Radio/2024-03-01 Part 1.mp3']);
    expect(await box.ok(['plan', url])).not.toContain('Morning');
    expect(await box.fails('plan radio')).toContain('could be any of');
    expect(await box.fails(['plan', 'Nite Radio'])).toContain('Did you mean "Night Radio"');
  });

  test('--offline sends nothing, and reads local feeds', async () => {
    const { box, host, episodes, url } = await subscribed(1);
    box.write('feeds/saved.xml', rss(episodes, { title: 'Saved' }));
    box.configure([url, './feeds/saved.xml', './gone.xml']);
    const { stdout } = await box.run('plan --offline --json');
    expect(JSON.parse(stdout).podcasts.map(({ error, title }) => error ?? title)).toEqual([
      expect.stringContaining('not in the cache'),
      'Saved',
      expect.stringContaining('./gone.xml does not exist'),
    ]);
    expect([host.requests, stdout.includes(box.folder)]).toEqual([[], false]);
  });

  test('a plan cannot leave the library through a link', async () => {
    const { box } = await subscribed(1);
    box.write('outside/keep.txt', '');
    fs.mkdirSync(box.path('library'));
    fs.symlinkSync(box.path('outside'), box.path('library/link'));
    const plan = (await box.ok('plan --json')).replace('"path": "Night Radio/', '"path": "link/deeper/');
    expect(await box.fails('apply -', plan)).toContain('leads out of the library');
    expect(fs.readdirSync(box.path('outside'))).toEqual(['keep.txt']);
  });

  test('status and verify report what is there, and the last error', async () => {
    const { box, episodes } = await subscribed(3);
    episodes[2].status = 410;
    await box.fails('sync');
    expect(await box.ok('status')).toMatch(
      /Night Radio {2}\(2 episodes, .*newest: 2024-03-02 Part 2.*last error: Part 3: HTTP 410/s,
    );
    const [name, content] = Object.entries(box.files)[0];
    box.write(`library/${name}`, content.fill(1, 9000, 9001));
    expect(await box.run('verify --mark')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(`damaged: ${name}`),
    });
    episodes[2].status = undefined;
    await box.ok('sync');
    await box.ok('verify');
    expect(JSON.parse(await box.ok('status --json')).podcasts).toMatchObject([{ episodes: 3, lastError: null }]);
  });
});

describe('the config', () => {
  test('is explained when absent, written by init, and never overwritten', async () => {
    const box = new Sandbox();
    expect(await box.fails('plan')).toContain('seance init');
    await box.ok('init');
    expect(await box.ok('plan')).toContain('seance add');
    expect(await box.fails('init')).toContain('exists');
  });

  test('may be pasted from a web page', async () => {
    const box = new Sandbox();
    box.write('seance.yaml', 'podcasts:\r\xa0\xa0-\xa0url:\xa0./a.xml\r\xa0\xa0\xa0\xa0name:\xa0Late\xa0Show\r');
    expect(await box.ok('status')).toContain('Late Show');
  });

  test('is found by flag, then variable, then folder', async () => {
    const box = new Sandbox();
    const library = async (flags = '') => JSON.parse(await box.ok(`status --json${flags}`)).library;
    for (const name of ['seance', 'a/variable', 'flag'])
      box.write(`${name}.yaml`, `library: ./for-${name.split('/').at(-1)}\npodcasts: []`);
    expect(await library()).toBe(box.path('for-seance'));
    box.env.SEANCE_CONFIG = 'a/variable.yaml';
    expect([await library(), await library(' --config flag.yaml')]).toEqual([
      box.path('a/for-variable'),
      box.path('for-flag'),
    ]);
  });

  test('gains a feed only once it has been read, and loses it by name', async () => {
    const { box, host, url } = await subscribed(3);
    const original = '\ufeff# Mine\r\nlibrary: library # here\r\npodcasts:\r\n# The end\r\n';
    fs.writeFileSync(box.path('seance.yaml'), original, { encoding: 'utf16le' });
    fs.chmodSync(box.path('seance.yaml'), 0o600);
    expect(await box.fails(['add', `${host.origin}/gone.xml`])).toContain('404');
    expect(await box.ok(['add', url, '--latest', '2', '--name', 'Late: Show'])).toContain('2 to download (24.2 kB)');
    expect(await box.fails(['add', url])).toContain('already');
    await box.ok('sync');
    await box.ok(['remove', 'late: show']);
    expect(fs.readFileSync(box.path('seance.yaml'), 'utf16le')).toBe(original);
    expect([fs.statSync(box.path('seance.yaml')).mode & 0o777, Object.keys(box.files).length]).toEqual([0o600, 2]);
  });

  test('is made by import, and goes round through export', async () => {
    const [box, other] = [new Sandbox(), new Sandbox()];
    const outlines = `<outline text="Group"><outline text="A &amp; &lt;B>" xmlUrl="http://127.0.0.1:9/a?x=1&amp;y=\${HOME}"/></outline>
      <outline text="Again" xmlUrl="https://127.0.0.1:9/a?x=1&y=\${HOME}"/><outline text="Local" xmlUrl="file:///etc/hostname"/>
      <outline text="Members" xmlUrl="http://me:sesame@127.0.0.1:9/b"/>`;
    expect(await box.ok('import -', `<opml><body>${outlines}</body></opml>`)).toBe(
      'Added 2 podcasts to seance.yaml, and skipped 1 duplicate.\n',
    );
    expect(await box.ok('export')).not.toContain('sesame');
    const exported = await box.ok('export --include-private');
    expect(exported).toMatch(/title="A &amp; &lt;B&gt;" xmlUrl="\S+y=\$\{HOME\}".*me:sesame@/s);
    await other.ok('import -', exported);
    expect(other.read('seance.yaml')).toBe(box.read('seance.yaml'));
  });
});

test.each(['plan', 'config'])('schema %s prints a JSON Schema', async (name) => {
  expect(JSON.parse(await new Sandbox().ok(`schema ${name}`))).toMatchObject({
    type: 'object',
    required: expect.arrayContaining(['podcasts']),
  });
});

test('--version is that of the package, and a bad flag is refused', async () => {
  const box = new Sandbox();
  expect((await box.ok('--version')).trim()).toBe(JSON.parse(fs.readFileSync(`${ROOT}/package.json`)).version);
  expect(await box.fails('sync --concurrency 0')).toContain('from 1 to 256');
});

test('on a terminal, a row shows each job, and the cursor comes back', async () => {
  const { box } = await subscribed(2, undefined, { network: { limitRate: '12kB' } });
  box.write('terminal.cjs', 'Object.assign(process.stderr, { isTTY: true, columns: 80, rows: 24 })');
  box.env.NO_COLOR = '1';
  const { stderr } = await box.spawn([SEANCE[0], '-r', './terminal.cjs', SEANCE[1], 'sync']);
  expect(stderr).toMatch(/Applying 0\/2.*Part 2 +█*░* download +\d+%/s);
  expect(stderr.split('\u001b[?25l').at(-1)).toContain('\u001b[?25h2 done');
  expect(stderr).not.toMatch(/\[\d+m/);
});

test('the API plans, applies and refuses as the command does', async () => {
  const { box, episodes } = await subscribed(2);
  const script = `
    import { apply, parsePlan, plan, SeanceError } from ${JSON.stringify(`${ROOT}/dist/index.js`)};
    const saved = JSON.stringify(await plan());
    const stopped = await apply(parsePlan(saved), { signal: AbortSignal.abort() });
    const types = new Set();
    const summary = await apply(parsePlan(saved), { onEvent: ({ type }) => types.add(type) });
    const error = await plan({ config: 'absent.yaml' }).catch((thrown) => thrown instanceof SeanceError && thrown.problem.kind);
    console.log(JSON.stringify([stopped.interrupted, summary.done, types.has('done'), error]));`;
  expect(await box.spawn([process.execPath, '--input-type=module', '-e', script])).toEqual({
    status: 0,
    stderr: '',
    stdout: '[true,2,true,"refused"]\n',
  });
  expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
});
