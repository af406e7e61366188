import { expect, test } from 'vitest';
import { throughCmd } from '../../src/world/node/batch.ts';
import { parseAge } from '../../src/world/node/process-age.ts';

test('a batch file gets nothing from a feed that cmd.exe would act on, and its path exactly', () => {
  const path = 'C:\\Podcasts\\Q & A (1).mp3';
  const { env } = throughCmd({
    argv: ['C:\\my hook.bat', '--flag', 'a "b" & c'],
    env: { SEANCE_TITLE: 'Q" & a | b > c < d ^ %PATH% (é)', SEANCE_PATH: path },
  });
  expect(env).toEqual({
    SEANCE_TITLE: "Q' ＆ a ｜ b ＞ c ＜ d ＾ ％PATH％ （é）",
    SEANCE_PATH: path,
    SEANCE_COMMAND_LINE: '"C:\\my hook.bat" --flag "a ""b"" & c"',
  });
});

test.each([
  ['   01:05\n', 65_000],
  ['02:00:01', 7_201_000],
  ['3-00:00:00', 259_200_000],
  ['42\r\n', 42_000],
  ['', null],
  ['Access is denied.', null],
])('the age of a process, given as %j, is %j', (text, ageMs) => {
  expect(parseAge(text)).toBe(ageMs);
});
