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
  expect(configs).toHaveLength(3);
  for (const config of configs) {
    box.write('seance.yaml', config);
    expect(await box.ok('export')).toContain('example.org');
  }
});
