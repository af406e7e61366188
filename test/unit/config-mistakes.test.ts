import { expect, test } from 'vitest';
import { errorsIn, withSettings } from './config-text.ts';

test('mistakes are all shown at once, each under its line', () => {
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
  ['podcasts: [./a.xml', 'never closed; add the ]'],
  ['podcasts:\n  - { url: ./a.xml\n  - ./b.xml', 'never closed; add the }'],
  ['podcasts:\n  - http://a.test\n    - latest: 1', 'needs "url:" before its address'],
  ['podcasts:\n  - url: http://a.test\n  - latest: 1', 'takes no "- "'],
  ['podcasts: []\ndefaults: { headers: { Range: all } }', 'Séance sets itself'],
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
  'exclude: !trailer',
  'exclude: !trailer bonus',
  'exclude: ! trailer',
  'exclude: [rerun, !trailer ]',
  'exclude: !!!',
  'match: #12',
  'match: Episode #12',
  'match: Episode #12 and on',
  'match:\n      - #12',
  'match: ~',
  'exclude: Sponsored #ad',
  'exclude: “rerun”',
  'match: ""',
  'match: " "',
  'match: [a, ""]',
  'match: |',
  'match: *',
  'match: *live',
  'match: [Live] show',
  'match: [Part 1: Dawn]',
  'match: {2}',
  'name: &x',
  'name: &Co Radio',
  'name: Radio #1',
  'name: NULL',
  'name: [Live]',
  'name: Kitchen Table: A Podcast',
  'name: Next:',
  'name: @home',
  'name: %age',
  'adopt: ~',
  'path: {title}',
  'auth:\n      username: me\n      password: #hash',
  'auth: { username: me, password: ${PASS} }',
  'headers:\n      X-Key: !abc',
  'afterDownload:\n      - echo\n      - ~',
])('%j is to be put in quotes', (line) => {
  expect(errorsIn(withSettings(line))).toContain('put it in quotes');
});

test.each([
  ['match: /rerun/i', 'no slashes'],
  ['match: a|', 'empty alternative'],
  ['exclude: a||b', 'empty alternative'],
  ['exclude: "(|a)"', 'empty alternative'],
  ['exclude: " | Rerun"', 'empty alternative'],
  ['exclude: |\n      a\n      b', 'no line break'],
  ['exclude: a\n      - b', 'next line'],
  ['exclude: ${EMPTY}', 'EMPTY is empty'],
  ['name: A${EMPTY}', 'EMPTY is empty'],
  ['match: "\\bnews\\b"', 'single quotes'],
  ['match: "\\d+"', 'single quotes'],
  ['adopt: "D:\\Podcasts"', 'single quotes'],
  ['adopt: "C:\\Users\\me"', 'single quotes'],
  ['afterDownload: ["C:\\tools\\notify.exe"]', 'single quotes'],
  ['adopt: %APPDATA%\\gPodder', 'write ${APPDATA}'],
  ['adopt: "%APPDATA%/gPodder"', 'write ${APPDATA}'],
  ['adopt: $HOME/gPodder', 'write ${HOME}'],
  ['auth: { username: me, password: $PASS }', 'write ${PASS}'],
  ["name: 'Tom's Hour'", 'write it twice'],
  ['latest:3', 'space after "latest:"'],
  ['latest: 1\n    latest: 2', 'set twice'],
  ['latest: 1\n   prune: true', 'lined up'],
  ['latest: 1\n      prune: true', 'lined up'],
  ['skip: [Part 1]', 'id of an episode'],
])('the setting %j says %j', (line, hint) => {
  expect(errorsIn(withSettings(line))).toContain(hint);
});

test.each([
  ['podcasts:\n  - http://a.test/feed\n    latest: 3', 'write "- url: …"'],
  ['podcasts:\n  - http://a.test/feed # mine\n    latest: 3\n    prune: true', 'write "- url: …"'],
  ['podcasts:\n  - "http://a.test/feed"\n\n      latest: 3', 'write "- url: …"'],
  ['podcasts:\n  - http://a.test/feed\n  latest: 3', 'write "- url: …"'],
  ['podcasts:\n  - http://a.test/feed:\n      latest: 3', 'write "- url: …"'],
  ['podcasts:\n  - http://a.test/feed\n    http://b.test/feed', 'start a podcast with "- "'],
  ['podcasts:\n  - http://a.test/feed\n  -http://b.test/feed', 'space after the "-"'],
  ['podcasts:\n\t- http://a.test/feed', 'indent with spaces'],
  ['podcasts:\n  - http://a.test/feed?key=$KEY', 'write ${KEY}'],
  ['podcasts:\n  - http://a.test/feed?key=%KEY%', 'write ${KEY}'],
  ['podcasts:\nlibrary: ~', 'put it in quotes'],
  ['podcasts:\nlibrary: ${EMPTY}/Pods', 'EMPTY is empty'],
  ['podcasts:\nlibrary: "D:\\audio"', 'single quotes'],
  ['podcasts:\ntrash: 6m', 'such as 14d'],
  ['podcasts:\ntrash: true', 'such as 14d'],
  ['podcasts:\ndefaults:\n  skip: [0123456789abcdef]', 'belongs to one podcast'],
])('the config %j says %j', (text, hint) => {
  expect(errorsIn(text)).toContain(hint);
});

test('a setting under a bare address is one mistake, shown at the address', () => {
  expect(errorsIn('podcasts:\n  - http://a.test/feed\n    latest: 3\n    prune: true\n')).toMatch(
    /has 1 error\n\nseance.yaml:2:5/,
  );
});

test.each([
  ['```yaml\nlibrary: a\ntrash: off\npodcasts:\n```\n', /has 2 errors.*Markdown/s],
  ['// Mine\n{ "podcasts": [] }', /has 1 error.*starts with #/s],
  ['network:\n\tretries: 1\n\tperHost: 2\npodcasts:', /has 2 errors.*with spaces.*with spaces/s],
])('%j is blamed on its cause alone', (text, message) => {
  expect(errorsIn(text)).toMatch(message);
});
