import { describe, expect, test } from 'vitest';
import { afterId3, mp3 } from '../../fixtures/mp3.mjs';
import { workOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';
import { expectRest, synced } from './synced.ts';

describe('moves', () => {
  test('a new name moves files, and the emptied folders go', async () => {
    const { machine, url } = await synced({ path: '{podcast}/{year}/{month}/{title}' });
    machine.configure({ url, name: 'Late', path: '{podcast}/S{season:2}E{episode:03} {title}' });
    expect(workOf(await machine.plan())).toEqual([1, 2, 3].map((number) => `Part ${number} relocated: move`));
    await expectRest(machine);
    expect(machine.paths[0]).toBe('Late/S00E000 Part 1.mp3');
    expect(machine.emptyFolders).toEqual([]);
  });

  test('two podcasts swap names', async () => {
    const machine = new Machine();
    const episodes = ['a', 'b'].map((name) => machine.host.episode(1, { path: `/audio/${name}.mp3`, body: mp3(name) }));
    const [a, b] = episodes.map((episode, index) => machine.host.feed([episode], { path: `/${index}.xml` }));
    machine.configure(
      [
        { url: a, name: 'One' },
        { url: b, name: 'Two' },
      ],
      { defaults: { playlist: true } },
    );
    await machine.sync();
    machine.configure(
      [
        { url: a, name: 'Two' },
        { url: b, name: 'One' },
      ],
      { defaults: { playlist: true } },
    );
    await expectRest(machine);
    expect(machine.paths).toEqual([
      'One/2024-03-01 Part 1.mp3',
      'One/One.m3u8',
      'Two/2024-03-01 Part 1.mp3',
      'Two/Two.m3u8',
    ]);
    expect(afterId3(machine.read('Two/2024-03-01 Part 1.mp3'))).toEqual(episodes[0].body);
  });

  test("never land on somebody else's file", async () => {
    const { machine, url } = await synced();
    machine.put('Night Radio/part 1.MP3', 'mine');
    machine.configure({ url, path: '{podcast}/{title}' });
    await expectRest(machine);
    expect(machine.paths.join()).toMatch(/Part 1 \[\w{6}\]\.mp3,.*Part 2\.mp3.*part 1\.MP3/);
  });

  test('take along episodes that the feed has dropped', async () => {
    const { machine, url, episodes } = await synced();
    machine.host.feed(episodes.slice(2));
    machine.configure({ url, path: '{title}' });
    await expectRest(machine);
    expect(machine.paths).toEqual(['Part 1.mp3', 'Part 2.mp3', 'Part 3.mp3']);
  });
});
