import fs from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from './sandbox.ts';

test('a library, config and plan in format 1 open whole', async () => {
  const box = new Sandbox();
  fs.cpSync(`${ROOT}/fixtures/format-1`, box.folder, { recursive: true });
  const { files } = box;
  expect(await box.ok('plan --detailed-exitcode')).toContain('3 up to date');
  expect(await box.ok('verify')).toContain('5 intact');
  expect((await box.run('apply plan.json')).stderr).toContain('4 skipped');

  fs.rmSync(box.path('library/.seance'), { recursive: true });
  await box.ok('sync');
  expect(await box.ok('verify')).toContain('5 intact');
  expect(box.files).toEqual(files);
});

test('the memory, trash, verdicts and plan of version 0.2 open whole', async () => {
  const box = new Sandbox();
  fs.cpSync(`${ROOT}/fixtures/format-1-0.2`, box.folder, { recursive: true });
  const { files } = box;
  // The feed lists Part 4 twice, and only the verdict keeps the second listing from being fetched.
  expect(await box.ok('plan --detailed-exitcode')).toContain('4 up to date; left out: 1 by skip');
  await box.ok('sync');
  expect(await box.ok('verify')).toContain('9 intact');
  expect(JSON.parse(await box.ok('status --json')).podcasts).toMatchObject([{ onlyHere: 1, trashed: 1 }]);
  expect(box.files).toEqual(files);

  box.write('seance.yaml', box.read('seance.yaml').replace(/ *skip:.*/s, ''));
  await box.ok('apply plan.json');
  expect(await box.ok('verify')).toContain('11 intact');

  // The feed has dropped Part 1, and no tag holds its address.
  box.write('seance.yaml', box.read('seance.yaml').replace('[notes]', '[notes, metadata, cover]'));
  box.write('seance.yaml', `${box.read('seance.yaml')}    paused: true\n`);
  await box.ok('sync');
  expect(JSON.parse(box.read('library/Night Radio/2024-03-01 Part 1.json'))).toMatchObject({
    description: 'Notes on part 1',
    url: 'http://127.0.0.1:18999/1.mp3',
  });
  expect(box.files['Night Radio/cover.jpg']).toHaveLength(206);
});

test('the plan and the configs in the docs are valid', async () => {
  const box = new Sandbox();
  const blocks = (page, language) =>
    fs
      .readFileSync(`${ROOT}/docs/${page}.md`, 'utf8')
      .split(`\`\`\`${language}\n`)
      .slice(1)
      .map((block) => block.split('```')[0]);
  expect(await box.ok('show -', blocks('formats', 'json')[0])).toContain('29.5 MB');
  const configs = [blocks('configuration', 'yaml')[0], ...blocks('recipes', 'yaml')];
  expect(configs.length).toBeGreaterThan(2);
  for (const config of configs) {
    box.write('seance.yaml', config);
    expect(await box.ok('export')).toContain('example.org');
  }
});
