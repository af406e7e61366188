import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { addEntries, removeEntry } from '../../src/config/edit.ts';
import { parseConfig } from '../../src/config/parse.ts';
import { KEYS } from '../../src/config/schema.ts';
import { decodeSavedText } from '../../src/failure/input.ts';

const environment = {
  variables: { KEY: 'sesame-1', N: '3' },
  homeFolder: '/home/me',
  musicFolder: '/home/me/Music',
  cacheFolder: '/cache',
};
const file = (text) => ({ path: '/etc/pods/seance.yaml', name: 'seance.yaml', text });
const parse = (text) => parseConfig(file(text), environment);
const EXAMPLE = fs.readFileSync('seance.yaml.example', 'utf8');

function errorsIn(text) {
  try {
    parse(text);
  } catch (error) {
    return error.failure.message;
  }
}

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

test.each([
  ['http://a.test/feed?format=rss&id=12', false],
  ['http://a.test/${KEY}/feed', true],
  ['http://me:pw@a.test/feed', true],
  ['http://a.test/feed?access_token=abc', true],
  ['http://a.test/feed?x=9f8e7d6c5b4a39281706f5e4', true],
])('%s is private: %s', (url, isPrivate) => {
  expect(parse(`podcasts:\n  - ${url}`).podcasts[0].private).toBe(isPrivate);
});

describe('errors', () => {
  test('are all shown at once, each under its line', () => {
    expect(
      errorsIn(
        'concurency: 4\npodcasts:\n  - url: http://a.test\n    latest: ten\n    path: "{titel}"\n  - name: No address\n',
      ),
    ).toBe(`seance.yaml has 4 errors

seance.yaml:1:1
  1 | concurency: 4
    | ^^^^^^^^^^ unknown key "concurency"; did you mean "concurrency"?

seance.yaml:4:13
  4 |     latest: ten
    |             ^^^ latest: expected a whole number of 0 or more

seance.yaml:5:11
  5 |     path: "{titel}"
    |           ^^^^^^^^^ path: unknown field {titel}; did you mean {title}?

seance.yaml:6:5
  6 |   - name: No address
    |     ^^^^^^^^^^^^^^^^ "url" is missing; expected the URL or path of a feed
`);
  });

  test.each([
    ['', 'podcasts'],
    ['podcasts: []\nlatest: 3', 'belongs under "defaults"'],
    ['podcasts: ["http://a.test/${UNSET}"]', 'UNSET is not set'],
    ['podcasts: [a.test/feed?key=1]', 'start it with https://'],
    ['podcasts: []\n---\nlibrary: x', 'second YAML document'],
    ['podcasts: [ftp://a.test/feed]', 'http:// or https://'],
    ['podcasts: [./a.xml, { url: ./a.xml }]', 'listed twice'],
    ['podcasts: []\ndefaults:\n  path: {podcast}/{title}', 'in quotes'],
    ['podcasts: []\ndefaults: { path: "../{title}" }', 'inside the library'],
    ['podcasts: []\ndefaults: { since: 6m }', 'such as 30d'],
    ['podcasts: []\ndefaults: { until: 2024-02-30 }', 'such as 2024-01-31'],
    ['podcasts: []\ndefaults: { match: "(" }', 'regular expression'],
    ['podcasts: []\ndefaults: { afterDownload: echo hi }', 'no shell'],
    ['podcasts: []\ndefaults: { sidecars: [covers] }', 'one of cover'],
    [
      `a0: &a0 [x, x]\n${Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n')}`,
      'alias',
    ],
  ])('%j says %j', (text, hint) => {
    expect(errorsIn(text)).toContain(hint);
  });

  test.each([
    'podcasts:\n  - { url: "http://me:sesame@a.test/f?key=sesame", latset: 1 }',
    'podcasts:\n  - url: http://a.test\n    auth: { username: me, pasword: sesame }',
    'podcasts:\n  - url: http://a.test\n    auth: me:sesame',
    'podcasts:\n  - url: http://a.test\n    auth:\n      password:sesame',
    'podcasts:\n  - url: http://a.test\n    headers:\n      X-Mine: "sesame\n',
    'podcasts:\n  - url: http://a.test\n    headers:\n      - "X-Mine: sesame"\n',
  ])('show no secret from %j', (text) => {
    expect(errorsIn(text)).toMatch(/error/);
    expect(errorsIn(text)).not.toContain('sesame');
  });
});

describe.each([
  [
    'a block list',
    'podcasts:\n    # First\n    - ./a.xml   # mine\n\n    - url: ./b.xml\n      types: [full]\n      # prune: true\n\n# Later\nconcurrency:   2\n',
    '      # prune: true\n    - ./new.xml\n\n# Later',
  ],
  ['an unindented list with no last newline', 'podcasts:\n- ./a.xml\n- ./b.xml', '- ./b.xml\n- ./new.xml\n'],
  ['a flow list', 'podcasts: [./a.xml, ./b.xml] # both\n', './b.xml, "./new.xml"] # both'],
  ['JSON', '{\n  "podcasts": [\n    "./a.xml",\n    { "url": "./b.xml" }\n  ]\n}\n', '},\n    "./new.xml"\n  ]'],
])('editing %s', (_, text, seam) => {
  test('adds one entry, and removing it gives the same text back', () => {
    const added = addEntries(file(text), [{ url: './new.xml' }]);
    expect(added).toContain(seam);
    expect(removeEntry(file(added), 2).trimEnd()).toBe(text.trimEnd());
  });

  test('removes any entry, down to none, and adds again', () => {
    const addresses = (edited) => parse(edited).podcasts.map(({ written }) => written);
    expect([0, 1].map((index) => addresses(removeEntry(file(text), index)))).toEqual([['./b.xml'], ['./a.xml']]);
    const emptied = removeEntry(file(removeEntry(file(text), 0)), 0);
    expect(parse(addEntries(file(emptied), [{ url: './c.xml', name: 'A: #b\n' }])).podcasts).toMatchObject([
      { name: 'A: #b' },
    ]);
  });
});
