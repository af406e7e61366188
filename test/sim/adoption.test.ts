import { describe, expect, test } from 'vitest';
import { workOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';
import { expectRest } from './synced.ts';

describe('adoption', () => {
  async function offered(names, fields = [{ title: 'Q&A: who/what?' }]) {
    const machine = new Machine();
    const episodes = fields.map((each, index) => machine.host.episode(index + 1, each));
    for (const name of names) machine.put(`Night Radio/${name}`, episodes[0].body);
    machine.configure({ url: machine.host.feed(episodes), adopt: true });
    return machine;
  }

  test.each(['20240301-Q&A_ who_what_.mp3', '2024-02-29 - Q&A- who-what.mp3', '1.mp3'])(
    'takes over %s',
    async (name) => {
      const machine = await offered([name]);
      await expectRest(machine);
      expect(machine.paths).toEqual(['Night Radio/2024-03-01 Q&A - who-what.mp3']);
    },
  );

  test.each([
    ['a file in a subfolder', ['My edits/1.mp3']],
    [
      'two days off, with no size to confirm it',
      ['20240303-Q&A who what.mp3'],
      [{ title: 'Q&A: who/what?', length: 0 }],
    ],
    [
      'two episodes for one file',
      ['default.mp3'],
      [{ path: '/audio/a/default.mp3' }, { path: '/audio/b/default.mp3' }],
    ],
    ['a day between two bulletins', ['20240302-News.mp3'], [{ title: 'News' }, { title: 'Other' }, { title: 'News' }]],
    ['an unfinished download', ['1.mp3'], [{ length: 50_000 }]],
  ])('leaves %s', async (_, names, fields) => {
    const machine = await offered(names, fields);
    expect(workOf(await machine.plan()).join()).not.toContain('adopt');
  });

  test("never takes from another podcast's folder", async () => {
    const machine = await offered(['1.mp3']);
    machine.configure({
      url: `${machine.host.origin}/feed.xml`,
      name: 'Other',
      path: '{year}/{podcast}/{title}',
      adopt: true,
    });
    expect(workOf(await machine.plan()).join()).not.toContain('adopt');
  });

  test('is only pointed out without the setting, and a plan cannot force it', async () => {
    const machine = await offered(['1.mp3']);
    const forced = await machine.plan();
    machine.configure(`${machine.host.origin}/feed.xml`);
    expect((await machine.plan()).podcasts[0].warnings).toEqual([expect.stringContaining('adopt: true')]);
    expect(await machine.apply(forced)).toMatchObject({ failed: 1 });
    expect(machine.paths).toEqual(['Night Radio/1.mp3']);
  });
});
