import { describe, expect, test } from 'vitest';
import { jpeg } from '../../fixtures/mp3.mjs';
import { merged } from '../../src/library/memory.ts';
import { workOf } from '../support/episodes.ts';
import { randomFrom } from '../support/seeds.ts';
import { LEDGER } from './machine.ts';
import { ABOUT, COVER, forgetMemory, MEMORY, memoryFile, memoryOf, notesOf, station } from './remembering.ts';
import { expectRest, FIRST } from './synced.ts';

describe('the memory', () => {
  test('loses the addresses of a pruned episode too, once the podcast is private', async () => {
    const { machine, configure } = station();
    await machine.sync();
    configure({ latest: 1, prune: true });
    await machine.sync();
    configure({ latest: 1, prune: true, private: true });
    await machine.sync();
    expect(machine.read(memoryFile(machine, 'jsonl')).toString()).not.toContain('pod.test');
    expect((await memoryOf(machine)).episodes['Part 1'].notes).toBe(notesOf(1));
  });

  test('gives an episode nothing of one that had its guid and never arrived', async () => {
    const { machine, episodes, list } = station();
    list([{ ...episodes[0], url: `${machine.host.origin}/gone.mp3` }, ...episodes.slice(1)]);
    expect(await machine.sync()).toMatchObject({ failed: 1 });
    list([{ ...episodes[0], title: 'Other', notes: undefined }, ...episodes.slice(1)]);
    await machine.sync();
    expect((await memoryOf(machine)).episodes.Other).not.toHaveProperty('notes');
  });

  test.each([
    ['all of it', forgetMemory],
    ['that of the episodes', (machine) => machine.delete(memoryFile(machine, 'jsonl'))],
  ])('outlasts a power cut once it is filled again: %s', async (_, lose) => {
    const { machine } = station();
    await machine.sync();
    lose(machine);
    await machine.sync();
    for (let seed = 1; seed <= 20; seed++) {
      const dead = machine.snapshot();
      dead.disk.cutPower(randomFrom(seed));
      expect((await memoryOf(dead)).episodes['Part 1']?.notes, `seed ${seed}`).toBe(notesOf(1));
    }
  });

  test('is not written over when it cannot be read', async () => {
    const { machine, episodes, list } = station();
    await machine.sync();
    list(episodes.slice(1), '');
    await machine.sync({ beforeAction: ({ type, path }) => type === 'read' && path.includes(MEMORY) && 'denied' });
    const memory = await memoryOf(machine);
    expect([memory.podcast.description, memory.episodes['Part 1'].notes]).toEqual(['Stories after dark.', notesOf(1)]);
  });

  test('keeps a text that has become empty', () => {
    expect(merged({ title: 'Night Radio' }, { title: '' })).toEqual({ title: 'Night Radio' });
  });

  test('gives no sidecar of a cover that was cut', async () => {
    const { machine, configure } = station();
    await machine.sync();
    machine.put(memoryFile(machine, 'jpg'), COVER.subarray(0, -5));
    configure({ sidecars: ['cover'] });
    await machine.sync();
    expect(machine.read('Night Radio/cover.jpg')).toEqual(COVER);
  });
});

describe('a sidecar', () => {
  const COVER_FILE = 'Night Radio/cover.jpg';
  const NOTES = FIRST.replace('mp3', 'notes.txt');

  async function withNewCover() {
    const { machine, episodes, list } = station({ sidecars: ['cover'] });
    await machine.sync();
    machine.host.file('/new.jpg', jpeg(2));
    list(episodes, ABOUT.replace('cover.jpg', 'new.jpg'));
    return machine;
  }

  test('that a new one replaces goes to the trash', async () => {
    const machine = await withNewCover();
    await expectRest(machine);
    expect([machine.read(COVER_FILE), Object.values(machine.trash)]).toEqual([jpeg(2), [COVER]]);
  });

  test('that the user edits after the plan was made is kept', async () => {
    const machine = await withNewCover();
    const plan = await machine.plan();
    machine.put(COVER_FILE, 'Mine');
    await machine.apply(plan);
    expect(machine.read(COVER_FILE).toString()).toBe('Mine');
  });

  test('is planned neither onto a file of the user’s, nor moved onto one', async () => {
    const { machine, configure } = station({ sidecars: ['notes'] });
    machine.put(NOTES, 'Mine');
    await machine.sync();
    machine.put('New/cover.jpg', 'Mine');
    configure({ sidecars: ['notes', 'cover'] });
    await machine.sync();
    configure({ name: 'New', sidecars: ['notes', 'cover'] });
    expect((await machine.plan()).podcasts[0].steps ?? []).toEqual([]);
    await expectRest(machine);
    expect([NOTES, 'New/cover.jpg'].map((path) => machine.read(path).toString())).toEqual(['Mine', 'Mine']);
  });

  test('of a dropped episode is not written again from its tag after the ledger was lost', async () => {
    const { machine, episodes, list } = station({ sidecars: ['notes'] });
    await machine.sync();
    list(episodes.slice(1));
    for (const path of [LEDGER, MEMORY]) machine.delete(path);
    expect(workOf(await machine.plan()).filter((work) => /^Part 1 .*write/.test(work))).toEqual([]);
    await expectRest(machine);
    expect(machine.read(NOTES).toString()).toContain('The end of 1.');
  });
});

test('a new title is not written to the tag while a page of the feed is missing', async () => {
  const { machine, episodes, list } = station();
  await machine.sync();
  const retitled = [{ ...episodes[0], title: 'Part One' }, ...episodes.slice(1)];
  list(retitled, `${ABOUT}<atom:link rel="next" href="/gone.xml"/>`);
  expect(workOf(await machine.plan()).join()).not.toContain('retitled');
  list(retitled);
  expect(workOf(await machine.plan()).join()).toContain('retitled');
});
