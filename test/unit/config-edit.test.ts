import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { addEntries, removeEntry } from '../../src/config/edit.ts';
import { ConfigEditor } from '../../src/config/editor.ts';
import { Driver } from '../../src/world/driver.ts';
import { NodeWorld } from '../../src/world/node/world.ts';
import { Sandbox } from '../real/sandbox.ts';
import { environment, file, parse } from './config-text.ts';

const [A, B, C] = ['aaaaaaaaaaaaaaaa', '1234567890123456', 'cccccccccccccccc'];
const TOO_UNUSUAL = { failure: { message: expect.stringContaining('too unusual') } };

/** The text of a real file after `edit`, and a save. */
async function edited(text, edit) {
  const box = new Sandbox();
  box.write('seance.yaml', text);
  const driver = new Driver(new NodeWorld(), () => {});
  const editor = await driver.run(ConfigEditor.open(environment, box.path('seance.yaml'), { create: false }));
  edit(editor, box);
  await driver.run(editor.save());
  return box.read('seance.yaml');
}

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

test.each([
  [
    'podcasts:\n  - ./a.xml # mine\n  - ./b.xml',
    0,
    'podcasts:\n  - url: ./a.xml # mine\n    adopt: ~/old\n  - ./b.xml',
  ],
  ['podcasts:\r\n- url: ./a.xml', 0, 'podcasts:\r\n- url: ./a.xml\r\n  adopt: ~/old\r\n'],
  ['podcasts:\n- url: ./a.xml\n  adopt: no # why\n', 0, 'podcasts:\n- url: ./a.xml\n  adopt: ~/old # why\n'],
  ['podcasts:\n- adopt: # why\n  url: ./a.xml\n', 0, 'podcasts:\n- adopt: ~/old # why\n  url: ./a.xml\n'],
  ['{"podcasts": ["./a.xml"]}', 0, '{"podcasts": [{ "url": "./a.xml", "adopt": "~/old" }]}'],
  ['# Top\n\n# Mine\npodcasts: []\n', 'defaults', '# Top\n\ndefaults:\n  adopt: ~/old\n# Mine\npodcasts: []\n'],
  ['defaults:\n  latest: 1\npodcasts:\n', 'defaults', 'defaults:\n  latest: 1\n  adopt: ~/old\npodcasts:\n'],
  ['defaults:\n#  latest: 1\npodcasts:\n', 'defaults', 'defaults: { adopt: ~/old }\n#  latest: 1\npodcasts:\n'],
])('a key is set in %j', async (text, where, expected) => {
  expect(await edited(text, (editor) => editor.set(where, 'adopt', '~/old'))).toBe(expected);
});

describe('choosing episodes', () => {
  const choose =
    (key, ...ids) =>
    (editor) =>
      editor.choose(
        0,
        key,
        ids.map((id) => ({ id, title: `Part\n${id[0]}: #1` })),
      );

  test('lists them with their titles, and moves them between the lists', async () => {
    const included = await edited('podcasts:\n  - ./a.xml # mine\n  - ./b.xml\n', choose('include', A, B));
    expect(included).toBe(`podcasts:
  - url: ./a.xml # mine
    include:
      - ${A} # Part a: #1
      - "${B}" # Part 1: #1
  - ./b.xml
`);
    expect(await edited(included, choose('include', A))).toBe(included);
    expect(await edited(included, choose('skip', A, B))).toBe(included.replace('include', 'skip'));
  });

  test.each([
    `podcasts:\n- url: ./a.xml\n  skip: ${B} # kept\n  include: ${A}`,
    `podcasts:\r\n- skip:\r\n  - ${B} # kept\r\n  include: [${A}]\r\n  url: ./a.xml\r\n`,
    `podcasts:\n- include:\n    - ${A}\n  url: ./a.xml\n  skip: [\n    ${B} # kept\n    ]\n`,
    `podcasts:\n- { url: ./a.xml, skip: [${B}], include: [${A}] } # kept\n`,
    `podcasts:\n- url: ./a.xml # kept\n  <<: { skip: [${B}] }\n  include: [${A}, ${C}]\n`,
  ])('keeps what %j has', async (text) => {
    const after = await edited(text, choose('skip', A, C));
    expect(parse(after).podcasts[0]).toMatchObject({ skip: new Set([A, B, C]), include: new Set() });
    expect(after).toContain('# kept');
  });

  test('leaves JSON as JSON', async () => {
    const text = JSON.stringify({ podcasts: [{ url: './a.xml', include: [A] }] }, null, 2);
    expect(JSON.parse(await edited(text, choose('skip', A))).podcasts).toEqual([
      { url: './a.xml', include: [], skip: [A] },
    ]);
  });

  test('is refused where a merge would bring the episode back', async () => {
    const text = `podcasts:\n- url: ./a.xml\n  <<: { include: [${A}] }\n`;
    await expect(edited(text, choose('skip', A))).rejects.toMatchObject(TOO_UNUSUAL);
  });
});

describe('the file is left as it is', () => {
  const SHARED = 'podcasts:\n- &first\n  url: ./a.xml\n  latest: &n 3\n- <<: *first\n  url: ./b.xml\n  seasons: *n\n';

  test.each([
    ['a key would reach another podcast', SHARED, (editor) => editor.set(0, 'paused', true)],
    ['a key would take an anchor away', SHARED, (editor) => editor.set(0, 'latest', 1)],
    ['a podcast would take an anchor away', SHARED, (editor) => editor.remove(0)],
    [
      'an entry is an alias',
      'defaults: { userAgent: &a ./a.xml }\npodcasts: [*a]',
      (editor) => editor.set(0, 'paused', true),
    ],
    ['an address would be read back as another', 'podcasts:\n', (editor) => editor.add([{ url: ' ./a.xml' }])],
  ])('when %s', async (_, text, edit) => {
    await expect(edited(text, edit)).rejects.toMatchObject(TOO_UNUSUAL);
  });

  test('when an edit would make it invalid', async () => {
    await expect(edited('podcasts: [./a.xml]', (editor) => editor.set(0, 'latest', -1))).rejects.toMatchObject({
      failure: { message: expect.stringContaining('whole number') },
    });
  });

  test('when somebody changed it meanwhile', async () => {
    let kept;
    const saving = edited('podcasts:\n', (editor, box) => {
      editor.add([{ url: './a.xml' }]);
      box.write('seance.yaml', 'podcasts: [./mine.xml]\n');
      kept = () => box.read('seance.yaml');
    });
    await expect(saving).rejects.toMatchObject({ failure: { message: expect.stringContaining('changed meanwhile') } });
    expect(kept()).toBe('podcasts: [./mine.xml]\n');
  });
});

test('a config is started only where there is none and one is asked for, and keeps its encoding', async () => {
  const box = new Sandbox();
  const driver = new Driver(new NodeWorld(), () => {});
  const open = (create) => driver.run(ConfigEditor.open(environment, box.path('seance.yaml'), { create }));
  await expect(open(false)).rejects.toMatchObject({ failure: { message: expect.stringContaining('no config') } });
  box.write('seance.yaml', Buffer.from('\ufeffpodcasts: [./a.xml]', 'utf16le'));
  const editor = await open(true);
  editor.add([{ url: './b.xml' }]);
  await driver.run(editor.save());
  expect(fs.readFileSync(box.path('seance.yaml'), 'utf16le')).toBe('\ufeffpodcasts: [./a.xml, "./b.xml"]');
});

test('an episode is chosen for one podcast only, though others merge it in', async () => {
  const text = `podcasts:\n- &first\n  url: ./a.xml\n  skip: [${A}]\n- &second\n  <<: *first\n  url: ./b.xml\n- { <<: [*second], url: ./c.xml }\n`;
  const { podcasts } = parse(await edited(text, (editor) => editor.choose(0, 'include', [{ id: A, title: 'One' }])));
  expect(podcasts.map(({ include, skip }) => [[...include], [...skip]])).toEqual([
    [[A], []],
    [[], [A]],
    [[], [A]],
  ]);
});

test('an address that stands on a line of its own takes a setting', async () => {
  const text = await edited('podcasts:\n  - >-\n    ./a.xml\n', (editor) => editor.set(0, 'latest', 1));
  expect(text).toBe('podcasts:\n  - url: >-\n      ./a.xml\n    latest: 1\n');
});
