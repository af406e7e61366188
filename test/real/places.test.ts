import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Sandbox, subscribed } from './sandbox.ts';

test('plan and sync name the library, and say when it is new', async () => {
  const { box } = await subscribed(1);
  const named = `Library: ${box.path('library')}`;
  expect((await box.run('sync')).stderr).toContain(`${named} (new)\n`);
  expect((await box.run('plan')).stderr).toBe(`${named}\n`);
  fs.renameSync(box.path('library'), box.path('moved'));
  const { stdout, stderr } = await box.run('plan --json');
  expect([stderr, stdout.includes(box.folder)]).toEqual([`${named} (new)\n`, false]);
});

test('a quiet sync speaks only of a library that starts again where one was', async () => {
  const { box } = await subscribed(1);
  expect([(await box.run('sync -q')).stderr, (await box.run('sync -q')).stderr]).toEqual(['', '']);
  fs.renameSync(box.path('library'), box.path('moved'));
  expect((await box.run('sync -q')).stderr).toBe(`Library: ${box.path('library')} (new)\n`);
});

test.each([
  ['$HOME', '${HOME}'],
  ['%USERPROFILE%', '${USERPROFILE}'],
  ['~me', '~/'],
])('a library in %s is refused, unless the folder is there', async (name, advice) => {
  const { box } = await subscribed(1, undefined, { library: `${name}/Pods` });
  expect(await box.fails('sync')).toContain(advice);
  expect(fs.existsSync(box.path(name))).toBe(false);
  fs.mkdirSync(box.path(name));
  await box.ok('sync');
  expect(Object.keys(box.filesIn(`${name}/Pods`))).toHaveLength(1);
});

test('seance.yml is pointed out, and no second config is started beside it', async () => {
  const box = new Sandbox();
  box.write('seance.yml', 'podcasts: []');
  for (const command of ['plan', 'init', 'add ./feed.xml'])
    expect(await box.fails(command)).toContain('Rename it to seance.yaml');
  await box.ok('plan -c seance.yml');
});

test('apply with a podcast points to sync', async () => {
  const { box } = await subscribed(1);
  box.write('Night Radio/notes.txt', '');
  expect(await box.fails('apply night radio')).toContain('`seance sync night radio`');
  expect(await box.fails(['apply', 'Night Radio'])).toContain('`seance sync "Night Radio"`');
  expect(await box.fails('apply gone.json')).not.toContain('seance sync');
  await box.ok('plan --out saved');
  expect(await box.fails('apply saved --retag')).toContain('cannot change a saved plan');
  await box.ok('apply saved');
});
