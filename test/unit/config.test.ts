import fs from 'node:fs';
import { expect, test } from 'vitest';
import { parseConfig } from '../../src/config/parse.ts';
import { KEYS } from '../../src/config/schema.ts';
import { decodeSavedText } from '../../src/failure/input.ts';
import { environment, errorsIn, file, parse, withSettings } from './config-text.ts';

const EXAMPLE = fs.readFileSync('seance.yaml.example', 'utf8');

test('the example loads, and it and the docs show every key', () => {
  const config = parse(EXAMPLE);
  expect(config).toMatchObject({ library: '/home/me/Music/Podcasts', network: { stallMs: 60_000, bytesPerSecond: 0 } });
  expect(config.podcasts).toMatchObject([
    {},
    { feed: { path: '/etc/pods/saved-feed.xml' } },
    { selection: { minDurationMs: 300_000 } },
    { tags: false },
  ]);
  for (const text of [EXAMPLE, fs.readFileSync('docs/configuration.md', 'utf8')]) {
    expect(
      Object.values(KEYS)
        .flat()
        .filter((key) => !new RegExp(`${key}[:\`]`).test(text)),
    ).toEqual([]);
  }
});

test('a file saved by Windows tools reads like a clean one, and a code page is not guessed', () => {
  const text = `${EXAMPLE}  - { url: ./x.xml, name: Café }\n`;
  const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
  for (const bytes of [
    Buffer.from(windows),
    Buffer.from(windows, 'utf16le'),
    Buffer.from(windows, 'utf16le').swap16(),
  ]) {
    expect(parse(decodeSavedText(bytes, 'x'))).toEqual(parse(text));
  }
  expect(() => decodeSavedText(Buffer.from('\nCafé', 'latin1'), 'x')).toThrow(
    expect.objectContaining({ failure: expect.objectContaining({ message: expect.stringContaining('line 2') }) }),
  );
});

test('a key decides the type of its value, and a blank one resets a default', () => {
  const { podcasts, network } = parse(`
network: { stallTimeout: never, limitRate: 1.5MiB/s }
defaults: { latest: "\${N}", prune: yes }
podcasts:
  - { url: "http://a.test/$\${KEY}", name: 1619, auth: { username: me, password: 0123 } }
  - { url: http://b.test, latest: null }`);
  expect(network).toMatchObject({ stallMs: 0, bytesPerSecond: 1_572_864 });
  expect(podcasts[0]).toMatchObject({
    name: '1619',
    prune: true,
    selection: { latest: 3 },
    feed: { url: 'http://a.test/$%7BKEY%7D' },
  });
  expect([podcasts[0].credentials.headers.authorization, podcasts[1].selection.latest]).toEqual([
    `Basic ${btoa('me:0123')}`,
    undefined,
  ]);
});

test.each(['1234567890123456', '12e4567890123456', '0000000000000012', '9999999999999999', '0b10101010101010'])(
  'the id %s is text, however it is listed',
  (id) => {
    for (const written of [id, `[${id}]`, `\n      - ${id} # A title`])
      expect([...parse(withSettings(`skip: ${written}`)).podcasts[0].skip]).toEqual([id]);
  },
);

test.each([
  ['off', 0],
  ['false', 0],
  ['No', 0],
  ['36h', 36 * 3_600_000],
  ['', 14 * 86_400_000],
])('trash: %s', (written, ms) => {
  expect(parse(`trash: ${written}\npodcasts:`).trashMs).toBe(ms);
});

test('a variable ignores case on Windows only', () => {
  const text = 'library: ${USERPROFILE}/Pods\npodcasts:';
  expect(parse(text, { platform: 'win32' }).library).toBe('/users/me/Pods');
  expect(errorsIn(text)).toContain('USERPROFILE is not set');
});

test.each([
  ['match: # no pattern here', undefined],
  ['match:', undefined],
  ['match: null', undefined],
  ['match: "#12"', '#12'],
  ['match: Part#12', 'Part#12'],
  ['match: rerun # 12 of them', 'rerun'],
  ['match: rerun #not the old ones', 'rerun'],
  ['match: #these\n      - rerun', 'rerun'],
  ['match: !!str 12', '12'],
  ['match: &unused "rerun"', 'rerun'],
  ['match: (re|)run', '(re|)run'],
  ['match: .*', '.*'],
  ['match: a\\|', 'a\\|'],
  ["match: '[|]*'", '[|]*'],
  ["match: '\\bQ&A\\b'", '\\bQ&A\\b'],
  ['match: "\\\\bQ"', '\\bQ'],
  ['match: >\n      rerun', 'rerun'],
  ['name: &mine rerun\n    match: *mine', 'rerun'],
])('%j is taken as it is meant', (line, pattern) => {
  const { selection } = parse(`defaults: { match: other }\n${withSettings(line)}`).podcasts[0];
  expect(selection.match?.[0].source).toBe(pattern);
});

test('a command may have an empty variable, an escape and variables of its own shell', () => {
  const { afterSync } = parse('podcasts:\nafterSync: [printf, "%s\\n", "${EMPTY}", "%WORD%", $WORD]');
  expect(afterSync).toEqual(['printf', '%s\n', '', '%WORD%', '$WORD']);
});

test('a choice may be in any case', () => {
  expect(parse(withSettings('deleted: SKIP', 'types: [Full]')).podcasts[0]).toMatchObject({
    deleted: 'skip',
    selection: { types: ['full'] },
  });
});

test.each(['podcasts:', 'library: ~/Pods\npodcasts:'])('%j is refused for a user with no home folder', (text) => {
  expect(() => parse(text, { isHomeless: true })).toThrow(
    expect.objectContaining({
      failure: expect.objectContaining({ message: expect.stringContaining('no home folder') }),
    }),
  );
});

test('a remark right after its # is still a remark', () => {
  const { library, podcasts } = parse(`library: /pods #nas\n${withSettings('name: Daily #news', 'latest: #10')}`);
  expect([library, podcasts[0].name]).toEqual(['/pods', 'Daily']);
});

test('a command that uses no secret needs no variable but that of the library', () => {
  const parseLeniently = (text) => parseConfig(file(text), environment, { allowUnset: true });
  expect(parseLeniently('podcasts:\n  - http://a.test/${UNSET}').podcasts).toHaveLength(1);
  expect(() => parseLeniently('library: ${UNSET}/Pods\npodcasts:')).toThrow(
    expect.objectContaining({ failure: expect.objectContaining({ message: expect.stringContaining('UNSET') }) }),
  );
});
