import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rss } from '../../fixtures/rss.mjs';
import { parseFeed } from '../../src/feed/parse.ts';
import { fold } from '../../src/library/names.ts';
import { makePlan } from '../../src/operations.ts';
import { formatPlan } from '../../src/plan/format.ts';
import { readPlan } from '../../src/plan/parse.ts';
import { planOf } from '../../src/plan/plan.ts';
import { listedIn } from '../../src/planner/identity/listed.ts';
import { matchItems } from '../../src/planner/identity/match.ts';
import { inChunks } from '../../src/text/bytes.ts';
import { renderMarkdown } from '../../src/ui/markdown.ts';
import { PLAIN } from '../../src/ui/paint.ts';
import { renderTree } from '../../src/ui/tree.ts';
import { Machine } from '../sim/machine.ts';
import { episodesOf } from '../support/episodes.ts';
import { property } from '../support/seeds.ts';

const textOf = (plan) => [...formatPlan(plan)].join('');
const awkward = fc.constantFrom(
  '..',
  '.',
  '/',
  '\\',
  'CON',
  'nul.txt',
  ' ',
  'é',
  'e\u0301',
  'É',
  '?',
  ':',
  '👩‍👩‍👧',
  '長'.repeat(90),
  '\n',
  '-',
  'ß',
  'SS',
);
const text = fc
  .array(fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 4 })), { maxLength: 4 })
  .map((parts) => parts.join(''));
const day = fc.option(
  fc.integer({ min: 1, max: 3 }).map((number) => `${number} Mar 2024 12:00 GMT`),
  { nil: undefined },
);
const items = (title) =>
  fc.array(
    fc.record({
      title,
      guid: fc.constantFrom(undefined, 'a', 'b', 'c', 'd'),
      date: day,
      url: fc.nat(3).map((number) => `http://pod.test/get?id=${number}`),
    }),
    { maxLength: 8 },
  );

describe('for any feed', () => {
  test('names are valid everywhere and distinct, and the plan survives its round trip', async () => {
    const templates = fc.constantFrom('{podcast}/{date} {title}', '{title}', '{podcast}/{title}/{episode:2}');
    const holds = fc.asyncProperty(text, items(text), templates, async (title, episodes, path) => {
      const machine = new Machine();
      machine.configure({ url: machine.host.feed(episodes, { title }), path, sidecars: true, playlist: true });
      const plan = await machine.run((driver, config) => makePlan(driver, config));
      expect(JSON.parse(textOf(readPlan(textOf(plan), 'x')))).toEqual(JSON.parse(textOf(plan)));

      const paths = episodesOf(plan).flatMap((episode) =>
        [episode, ...episode.steps].flatMap((each) => each.path ?? []),
      );
      expect(new Set(paths.map(fold)).size).toBe(paths.length);
      for (const name of paths.flatMap((each) => each.split('/'))) {
        expect(name).not.toMatch(/^$|^[. ]|[. ]$|[\\:*?"<>|\p{Cc}]|^(con|nul)\s*(\.|$)/iu);
        expect([name.normalize('NFC'), name.isWellFormed(), Buffer.byteLength(name) <= 255]).toEqual([
          name,
          true,
          true,
        ]);
      }
    });
    await fc.assert(holds, property);
  });

  test('different episodes get different keys, whatever their order, and are known again', () => {
    const listedOf = (episodes) => listedIn(parseFeed(Buffer.from(rss(episodes))).feed, { secrets: [] });
    const keysOf = (listed) => listed.map(({ key }) => key).sort();
    const holds = fc.property(items(fc.constantFrom('A', 'B')), (episodes) => {
      const listed = listedOf(episodes);
      const distinct = episodes.map(({ guid, url, title, date }) => JSON.stringify([guid, url, title, guid ?? date]));
      expect(listed).toHaveLength(new Set(distinct).size);
      expect(keysOf(listedOf(episodes.toReversed()))).toEqual(keysOf(listed));
      const entries = listed.map(({ key, facts }) => ({ ...facts, episode: key }));
      const { matched } = matchItems(listed, entries, Date.UTC(2025, 0));
      expect(listed.map((each) => matched.get(each)?.episode)).toEqual(listed.map(({ key }) => key));
    });
    fc.assert(holds, property);
  });
});

const EPISODE = {
  id: 'e',
  title: 'Part 1',
  reason: 'partial',
  path: 'Show/Part 1.mp3',
  url: 'https://pod.test/1.mp3',
  steps: [{ op: 'download', offset: 5 }, { op: 'tag', tags: {} }, { op: 'publish' }],
};
const planWith = (...episodes) => ({
  formatVersion: 1,
  podcasts: [{ id: 'p', title: 'Show', warnings: [], episodes }],
});

describe('reading a plan', () => {
  test('derives the summary, and ignores fields that it does not know', () => {
    const plan = readPlan(JSON.stringify({ ...planWith({ ...EPISODE, bytes: 12, later: 1 }), summary: 'stale' }), 'x');
    expect(plan.summary).toEqual({ episodes: 1, bytes: 7, steps: 3 });
  });

  test.each([
    ...[
      '../a.mp3',
      '/a.mp3',
      'C:/a.mp3',
      'a\\..\\b.mp3',
      '.seance/work/a.mp3',
      'a//b.mp3',
      'a/\0.mp3',
      'run.desktop',
    ].map((path) => [{ path }, '.path']),
    [{ url: 'file:///etc/passwd' }, '.url'],
    [{ id: '../x' }, '.id'],
    [{ steps: [{ op: 'exec' }] }, 'unknown op'],
    [{ steps: [{ op: 'move', from: '../a.mp3', to: 'a.mp3' }] }, '.from'],
    [{ steps: [{ op: 'write', file: 'notes', path: 'a.sh', text: '' }] }, 'wrong extension'],
    [{ steps: [{ op: 'tag', tags: { cover: '/etc/passwd' } }] }, '.cover'],
  ])('refuses %j', (change, hint) => {
    const refusal = { failure: expect.objectContaining({ message: expect.stringContaining(hint) }) };
    expect(() => readPlan(JSON.stringify(planWith({ ...EPISODE, ...change })), 'x')).toThrow(
      expect.objectContaining(refusal),
    );
  });
});

describe('showing a plan', () => {
  test('stays short with 5,000 episodes, unless all are asked for', () => {
    const plan = planOf(planWith(...Array(5000).fill(EPISODE)).podcasts);
    expect(renderTree(plan, PLAIN, false).split('\n')).toHaveLength(16);
    expect(renderTree(plan, PLAIN, false)).toContain('4990 more');
    expect(renderMarkdown(plan, true).split('\n').length).toBeGreaterThan(5000);
  });

  test('keeps text as text', () => {
    const title = 'A\u001b[2J\n# [x](http://e.test) <img> `a` | @all';
    const plan = planOf([{ ...planWith({ ...EPISODE, title }).podcasts[0], title, warnings: [title] }]);
    expect(renderTree(plan, PLAIN, false)).not.toMatch(/[^\P{Cc}\n]|^#/mu);
    expect(renderMarkdown(plan, false)).toContain(
      '### A \\# \\[x\\]\\(http\\://e.test) &lt;img&gt; \\`a\\` \\| @&#8203;all\n',
    );
  });
});

test('a plan that is written in parts is the same text as one written whole', () => {
  const title = fc.oneof(text, fc.constant('\n      "episodes": []'), fc.constant('長'.repeat(20_000)));
  const episodes = fc.array(fc.record({ title, steps: fc.constant([{ op: 'publish' }]) }), {
    maxLength: 40,
    size: 'max',
  });
  const holds = fc.property(
    fc.array(fc.record({ title, episodes, upToDate: fc.nat() }), { maxLength: 3 }),
    (podcasts) => {
      const plan = planOf(podcasts);
      const chunks = Array.from(inChunks(formatPlan(plan)), (chunk) => chunk.toString());
      expect(chunks.join('') === `${JSON.stringify(plan, null, 2)}\n`).toBe(true);
    },
  );
  fc.assert(holds, { ...property, numRuns: 20 });
});
