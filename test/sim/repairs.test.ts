import { parseBuffer } from 'music-metadata';
import { describe, expect, test } from 'vitest';
import { afterId3, bytes, id3 } from '../../fixtures/mp3.mjs';
import { episodesOf, retagged, soundsIn, soundsOf, workOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';
import { expectRest, FIRST, SECOND, synced, THIRD } from './synced.ts';

describe('partial outputs', () => {
  test.each([0, 100, 9000])('a file cut to %i bytes stays until the new one is whole', async (size) => {
    const { machine, episodes } = await synced();
    const whole = machine.read(FIRST);
    machine.put(FIRST, whole.subarray(0, size));
    episodes[0].status = 404;
    await machine.sync();
    expect(machine.read(FIRST).length).toBe(size);
    episodes[0].status = undefined;
    expect(workOf(await machine.plan())).toEqual(['Part 1 truncated: download tag publish']);
    await machine.sync();
    expect(machine.read(FIRST)).toEqual(whole);
  });

  test.each([
    ['retagged', retagged],
    ['trimmed in an editor', (file) => retagged(file).subarray(0, 5000)],
    ['replaced by a note', () => Buffer.from('see the tape')],
  ])('a file that the user %s is left alone', async (_, edit) => {
    const { machine, episodes } = await synced();
    const edited = edit(machine.read(FIRST));
    machine.put(FIRST, edited);
    machine.host.feed(episodes.with(0, { ...episodes[0], title: 'Corrected' }));
    await expectRest(machine);
    expect(machine.read(FIRST)).toEqual(edited);
  });

  test('tags that an editor turned into padding are written again, but a copied library is barely read', async () => {
    const machine = new Machine();
    machine.configure(machine.host.feed(machine.host.episodes(12)));
    await machine.sync();
    const tagged = machine.files;
    const filesRead = () => new Set(machine.world.trace.filter((line) => /^(read|copy) .*\.mp3/.test(line))).size;
    await expectRest(machine);
    expect(filesRead()).toBe(0);
    for (const path of machine.paths) machine.put(path, tagged[path]);
    await expectRest(machine);
    expect(filesRead()).toBe(5);

    for (const path of machine.paths.slice(2)) {
      const audio = afterId3(tagged[path]);
      machine.put(path, bytes(id3(3, [], { padding: tagged[path].length - audio.length - 10 }), audio));
    }
    expect(episodesOf(await machine.plan()).map(({ reason }) => reason)).toEqual(Array(10).fill('untagged'));
    await expectRest(machine);
    expect(machine.files).toEqual(tagged);
  });

  test('a corrected title updates the tag but not the path, and edited notes nothing', async () => {
    const { machine, episodes } = await synced({ sidecars: ['notes'] }, { notes: 'Old' });
    machine.host.feed(
      episodes.map((episode) => ({ ...episode, notes: 'New' })).with(0, { ...episodes[0], title: 'Corrected' }),
    );
    expect(workOf(await machine.plan())).toEqual(['Corrected retitled: tag publish']);
    await expectRest(machine);
    expect((await parseBuffer(machine.read(FIRST))).common.title).toBe('Corrected');
  });

  test('verify tells damage from retagging, and marked files are fetched again', async () => {
    const { machine, episodes } = await synced();
    machine.put(FIRST, retagged(machine.read(FIRST)));
    machine.put(SECOND, bytes(machine.read(SECOND).subarray(0, -1), '!'));
    machine.delete(THIRD);
    expect(await machine.verify({ mark: true })).toEqual({
      [FIRST]: 'edited',
      [SECOND]: 'damaged',
      [THIRD]: 'missing',
    });
    expect(await machine.verify()).not.toHaveProperty([THIRD]);
    expect(episodesOf(await machine.plan()).map(({ reason }) => reason)).toEqual(['damaged', 'missing']);
    await machine.sync();
    expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
  });

  test('a partial download that nothing wants is swept away, and a wanted one is not', async () => {
    const machine = new Machine();
    const url = machine.host.feed(machine.host.episodes(2, { cutAfter: 9000 }));
    const network = { retries: 0 };
    for (const [podcasts, parts] of [
      [url, 2],
      [{ url, latest: 1 }, 1],
      [[], 0],
    ]) {
      machine.configure(podcasts, { network });
      await (parts === 2
        ? machine.sync()
        : machine.apply({
            ...(await machine.plan()),
            podcasts: (await machine.plan()).podcasts.map((podcast) => ({ ...podcast, episodes: [] })),
          }));
      expect(machine.workFiles).toHaveLength(parts);
    }
  });
});
