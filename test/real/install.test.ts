import fs from 'node:fs';
import { expect, test } from 'vitest';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { startRegistry } from './registry.ts';
import { ROOT, subscribed } from './sandbox.ts';

/** A repository of the working tree as it is now, with nothing built or installed. */
async function freshRepository(box, run) {
  fs.cpSync(ROOT, box.path('source'), {
    recursive: true,
    filter: (path) => !/^\/(node_modules|dist|\.git)$/.test(path.slice(ROOT.length)),
  });
  // The loopback registry packs its own tarballs, whose hashes differ.
  box.write(
    'source/package-lock.json',
    JSON.stringify(
      JSON.parse(box.read('source/package-lock.json'), (key, value) =>
        /^(integrity|resolved)$/.test(key) ? undefined : value,
      ),
    ),
  );
  const git = ['git', '-C', 'source', '-c', 'user.name=test', '-c', 'user.email=test@example.org'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Test']]) await run(...git, ...args);
  return `git+file://${box.path('source')}`;
}

test.each(['a packed tarball', 'git', 'git, globally'])('installed from %s, it syncs', async (how) => {
  const { box, episodes } = await subscribed(1);
  box.write('.npmrc', `registry=${await startRegistry()}\naudit=false\nupdate-notifier=false\n`);
  const run = async (...command) => {
    const { status, stdout, stderr } = await box.spawn(command);
    expect(status, stderr).toBe(0);
    return stdout.trim();
  };
  const gitUrl = await freshRepository(box, run);
  const source = how.startsWith('git') ? gitUrl : `./${await run('npm', 'pack', '--silent', './source')}`;
  const isGlobal = how.endsWith('globally');
  box.write('package.json', '{ "type": "module" }');
  await run('npm', 'install', source, ...(isGlobal ? ['--global', '--prefix', box.path('prefix')] : []));
  fs.rmSync(box.path('source'), { recursive: true });

  await run(box.path(isGlobal ? 'prefix/bin/seance' : 'node_modules/.bin/seance'), 'sync');
  expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
  if (isGlobal) return;
  box.write(
    'use.ts',
    "import { plan } from 'seance';\nconst op: 'download' | undefined = (await plan()).podcasts[0]?.episodes[0]?.steps[0]?.op;",
  );
  const { stdout } = await box.spawn([
    process.execPath,
    `${ROOT}/node_modules/typescript/bin/tsc`,
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    'use.ts',
  ]);
  expect(stdout.match(/^\S.*/gm)).toEqual([expect.stringMatching(/^use\.ts\(2,.*"adopt"/)]);
});
