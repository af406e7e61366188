import { expect, test } from 'vitest';
import { Sandbox } from './sandbox.ts';

async function completed(shell, line, tail = line.split(' ').at(-1)) {
  const box = new Sandbox();
  const named = (name, index) => ({ url: `./${index}.xml`, name });
  box.configure(['Kitchen Table: A Podcast', "Tom's $(Hour)!"].map(named));
  box.write('other.yaml', 'podcasts: [{ url: ./a.xml, name: Other }, http://127.0.0.1:9/unread.xml]');
  return (await box.ok(['complete', '--', shell, line, tail])).split('\n').slice(0, -1);
}

test.each([
  ['seance sy', undefined, ['sync']],
  ['seance comp', undefined, ['completion']],
  ['seance completion ', undefined, ['bash', 'zsh', 'fish']],
  ['seance sync --ev', undefined, ['--every']],
  ['seance sync --every ', undefined, []],
  ['seance sync --concurrency 2 ki', undefined, ['Kitchen\\ Table\\:\\ A\\ Podcast']],
  ['seance plan "Kitchen T', 'Kitchen T', ['Kitchen Table: A Podcast']],
  ['seance plan Kitchen\\ Table:', '', ['\\ A\\ Podcast']],
  ['seance plan one t', undefined, ["Tom\\'s\\ \\$\\(Hour\\)\\!"]],
  ['seance plan "t', 't', ['Tom\'s \\$(Hour)"\\!""']],
  ['seance -c other.yaml remove ', undefined, ['Other']],
  ['seance remove Other ', undefined, []],
  ['seance apply ', undefined, [':files']],
])('bash completes %j', async (line, tail, expected) => {
  expect(await completed('bash', line, tail)).toEqual(expected);
});

test('the other shells get plain names, and descriptions', async () => {
  expect(await completed('zsh', 'seance status --config=other.yaml ')).toEqual(['Other']);
  expect(await completed('fish', 'seance ')).toContain('sync\tplan and apply');
});

test('a shell with no script is refused', async () => {
  expect(await new Sandbox().fails('completion csh')).toContain('`bash`, `zsh` or `fish`');
});
