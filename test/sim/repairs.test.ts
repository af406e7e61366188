import { parseBuffer } from 'music-metadata';
import { describe, expect, test } from 'vitest';
import { afterId3, bytes, id3, mp3 } from '../../fixtures/mp3.mjs';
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

  test('a file that lost its tag and has other audio gets no new tag, which would hide that from verify', async () => {
    const { machine } = await synced();
    const changed = mp3('other audio of the same length');
    machine.put(FIRST, changed);
    await expectRest(machine);
    expect([machine.read(FIRST), (await machine.verify())[FIRST]]).toEqual([changed, 'damaged']);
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

  test.each([
    ['rewritten', (notes) => bytes(notes, 'and mine'), 'edited'],
    ['emptied', () => '', 'damaged'],
    ['garbled', (notes) => Buffer.alloc(notes.length), 'damaged'],
  ])('verify judges a sidecar that was %s', async (_, change, verdict) => {
    const { machine } = await synced({ sidecars: ['notes'] }, { notes: 'Notes' });
    const path = FIRST.replace('mp3', 'notes.txt');
    machine.put(path, change(machine.read(path)));
    expect((await machine.verify())[path]).toBe(verdict);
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

describe('a repair', () => {
  test('takes shorter audio that the feed agrees with, for a file of which less is left', async () => {
    const { machine, episodes } = await synced();
    machine.put(FIRST, machine.read(FIRST).subarray(0, 2000));
    const shortened = machine.host.episode(1, { body: mp3('shortened', 4000) });
    machine.host.feed(episodes.with(0, shortened));
    await machine.sync();
    expect(afterId3(machine.read(FIRST))).toEqual(shortened.body);
  });

  test.each([
    ['nearly whole', -500],
    ['cut to its first bytes', 100],
  ])('does not replace a file that is %s with a short notice, and waits before it tries again', async (_, size) => {
    const { machine, episodes } = await synced();
    const whole = episodes[0].body;
    const cut = machine.read(FIRST).subarray(0, size);
    machine.put(FIRST, cut);
    episodes[0].body = mp3('no longer available', 1000);
    expect(await machine.sync()).toMatchObject({ failed: 1 });
    expect([machine.read(FIRST), machine.workFiles]).toEqual([cut, []]);
    await expectRest(machine);
    episodes[0].body = whole;
    machine.nowMs += 86_400_000;
    await machine.sync();
    expect(afterId3(machine.read(FIRST))).toEqual(whole);
  });

  test.each([
    ['states no size', 4000, 0],
    ['states its size', 1000, undefined],
  ])('does not take a notice for an emptied file, where the feed %s', async (_, size, length) => {
    const { machine, episodes } = await synced({}, { length: 0 });
    machine.put(FIRST, Buffer.alloc(0));
    const body = mp3('no longer available', size).subarray(0, size);
    machine.host.feed(episodes.with(0, machine.host.episode(1, { body, length: length ?? size })));
    expect(await machine.sync()).toMatchObject({ failed: 1 });
    expect(machine.read(FIRST)).toHaveLength(0);
  });

  test('does not replace a file with a shorter one that the feed agrees with', async () => {
    const { machine, episodes } = await synced();
    const cut = machine.read(FIRST).subarray(0, -500);
    machine.put(FIRST, cut);
    machine.host.feed(episodes.with(0, machine.host.episode(1, { body: mp3('preview', 7000) })));
    await machine.sync();
    expect(machine.read(FIRST)).toEqual(cut);
  });
});

describe('a mark by verify', () => {
  async function marked() {
    const { machine } = await synced();
    const whole = machine.read(FIRST);
    machine.put(FIRST, bytes(whole.subarray(0, -1), '!'));
    await machine.verify({ mark: true });
    return { machine, whole };
  }

  test("survives a shift of the file's time", async () => {
    const { machine, whole } = await marked();
    machine.put(FIRST, machine.read(FIRST));
    await machine.sync();
    expect(machine.read(FIRST)).toEqual(whole);
  });

  test.each([
    ['a backup', (whole) => whole],
    ['a file of their own', retagged],
  ])('lapses when the user puts %s there', async (_, fileOf) => {
    const { machine, whole } = await marked();
    machine.put(FIRST, fileOf(whole));
    expect(workOf(await machine.plan())).toEqual([]);
  });

  test.each(['denied', 'disk-error'])('is never set on a file that is %s', async (kind) => {
    const { machine } = await synced();
    const tamper = (message, { type, from }) =>
      type === 'copy' && from.endsWith(FIRST)
        ? { id: message.id, type: 'failed', failure: { kind, path: from } }
        : message;
    expect(await machine.verify({ mark: true, tamper })).toEqual({
      [FIRST]: 'unchecked',
      [SECOND]: 'intact',
      [THIRD]: 'intact',
    });
    expect(workOf(await machine.plan())).toEqual([]);
  });
});

describe('a file that afterDownload', () => {
  async function processed(change, status = 0) {
    const machine = new Machine();
    const episodes = machine.host.episodes(1);
    machine.runCommand = () => {
      change(machine);
      return { status, output: '' };
    };
    machine.configure({ url: machine.host.feed(episodes), afterDownload: ['trim'] });
    await machine.sync();
    return machine;
  }
  const shorten = (machine) => machine.put(FIRST, machine.read(FIRST).subarray(0, 9000));

  test('shortened counts as edited, until it is cut further', async () => {
    const machine = await processed(shorten);
    await expectRest(machine);
    expect(await machine.verify()).toEqual({ [FIRST]: 'edited' });
    machine.put(FIRST, machine.read(FIRST).subarray(0, 5000));
    expect(workOf(await machine.plan())).toEqual(['Part 1 truncated: download tag publish run']);
  });

  test('shortened just before the run died is not fetched again', async () => {
    const machine = await processed(() => {}, 1);
    shorten(machine);
    expect(workOf(await machine.plan())).toEqual(['Part 1 command-due: run']);
  });

  test.each([
    [0, []],
    [1, ['Part 1 missing: download tag publish run']],
  ])('took away, with status %i, leaves %j', async (status, work) => {
    const machine = await processed((each) => each.delete(FIRST), status);
    expect(workOf(await machine.plan())).toEqual(work);
  });
});
