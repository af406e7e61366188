import fs from 'node:fs';
import { expect, test } from 'vitest';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { startRegistry } from './registry.ts';
import { ROOT, subscribed } from './sandbox.ts';

/** Large, and no part of the build. */
const TEST_TOOLS = ['@biomejs/biome', 'fast-check', 'music-metadata', 'playwright-core', 'vitest'];
const TSC = [process.execPath, `${ROOT}/node_modules/typescript/bin/tsc`];

const USE_API = `
  import { apply, plan } from 'seance';
  await apply(await plan());`;
const USE_TYPES = `
  import { plan } from 'seance';
  const op: 'download' | undefined = (await plan()).podcasts[0]?.episodes[0]?.steps[0]?.op;`;
const USE_VENDOR = `
  const folder = process.argv[1];
  for (const file of fs.readdirSync(folder)) if (file.endsWith('.cjs')) require(folder + '/' + file);
  require(folder + '/sql.js.cjs')().then(({ Database }) => console.log(new Database().exec('SELECT 6 * 7')[0].values[0][0]));`;

/** A home with a podcast, a registry on loopback, and in `source` a repository with nothing built or installed. */
async function freshClone() {
  const { box, episodes } = await subscribed(1);
  const run = async (...command) => {
    const { status, stdout, stderr } = await box.spawn(command);
    expect(status, stdout + stderr).toBe(0);
    return stdout.trim();
  };
  box.write('.npmrc', `registry=${await startRegistry()}\naudit=false\nupdate-notifier=false\n`);
  box.write('package.json', '{}');
  fs.cpSync(ROOT, box.path('source'), {
    recursive: true,
    filter: (path) => !/^\/(node_modules|dist|test|\.git)$/.test(path.slice(ROOT.length)),
  });
  // The loopback registry packs its own tarballs, whose hashes differ.
  const dropped = ['integrity', 'resolved', ...TEST_TOOLS];
  for (const file of ['source/package.json', 'source/package-lock.json']) {
    const kept = JSON.parse(box.read(file), (key, value) => (dropped.includes(key) ? undefined : value));
    box.write(file, JSON.stringify(kept));
  }
  const git = ['git', '-C', 'source', '-c', 'user.name=test', '-c', 'user.email=test@example.org'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Test']]) await run(...git, ...args);

  /** `root` holds the node_modules that Séance is in. */
  const expectItWorks = async (command, root) => {
    box.write(`${root}/use.mjs`, USE_API);
    for (const sync of [
      [box.path(command), 'sync'],
      [process.execPath, `${root}/use.mjs`],
    ]) {
      fs.rmSync(box.path('library'), { recursive: true, force: true });
      fs.rmSync(box.path('.cache'), { recursive: true, force: true });
      await run(...sync);
      expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
    }
    const vendor = box.path(root, 'node_modules/seance/dist/vendor');
    expect(await run(process.execPath, '-e', USE_VENDOR, vendor)).toBe('42');
  };
  const install = async (what, { global = false } = {}) => {
    await run('npm', 'install', what, ...(global ? ['--global', '--prefix', box.path('prefix')] : []));
    fs.rmSync(box.path('source'), { recursive: true, force: true });
    await (global ? expectItWorks('prefix/bin/seance', 'prefix/lib') : expectItWorks('node_modules/.bin/seance', '.'));
  };
  return { box, run, install, gitUrl: `git+file://${box.path('source')}` };
}

test('installed globally from git, the command and the API work', async () => {
  const { install, gitUrl } = await freshClone();
  await install(gitUrl, { global: true });
});

test('installed in a project from git, the command and the API work', async () => {
  const { install, gitUrl } = await freshClone();
  await install(gitUrl);
});

test('installed from a packed tarball, either way, the command, the API and its types work', async () => {
  const { box, run, install } = await freshClone();
  const tarball = `./${await run('npm', 'pack', '--silent', './source')}`;
  await install(tarball, { global: true });
  await install(tarball);

  box.write('use.mts', USE_TYPES);
  const { stdout } = await box.spawn([...TSC, '--noEmit', '--strict', '--module', 'nodenext', 'use.mts']);
  expect(stdout.match(/^\S.*/gm)).toEqual([expect.stringMatching(/^use\.mts\(3,.*"adopt"/)]);
});
