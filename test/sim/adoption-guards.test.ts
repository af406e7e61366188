import { describe, expect, test } from 'vitest';
import { episodesOf, soundsIn, soundsOf } from '../support/episodes.ts';
import { podgetFiles } from '../support/other-tools.ts';
import { LEDGER, LIBRARY, Machine } from './machine.ts';
import { audioOf, putAtHome, putGpodder, sourcesOf } from './other-tools.ts';

const TOKEN = 'x9Kq27fLp0Zr';
const PART_1 = 'Night Radio/2024-03-01 Part 1.mp3';

function published(count, fields = () => ({})) {
  const machine = new Machine();
  const numbers = Array.from({ length: count }, (_, at) => at + 1);
  const episodes = numbers.map((number) => machine.host.episode(number, { body: audioOf(number), ...fields(number) }));
  return { machine, episodes, url: machine.host.feed(episodes) };
}

/** Gives the plan's first episode this one step. */
function adopting(plan, from) {
  plan.podcasts[0].episodes[0].steps = [{ op: 'adopt', from }];
  return plan;
}

describe('a plan that adopts in place', () => {
  test('leaves the file when the episode has got another meanwhile', async () => {
    const { machine, url } = published(1);
    machine.configure({ url, adopt: true });
    const plan = adopting(await machine.plan(), 'Night Radio/1.mp3');
    await machine.sync();
    machine.put('Night Radio/1.mp3', audioOf(7));
    await machine.apply(plan);
    expect(await machine.verify()).toEqual({ [PART_1]: 'intact' });
  });

  test('can be applied again after the episode was pruned', async () => {
    const { machine, url, episodes } = published(2);
    machine.put('Night Radio/1.mp3', episodes[0].body);
    machine.configure({ url, adopt: true });
    const plan = adopting(await machine.plan(), 'Night Radio/1.mp3');
    await machine.sync();
    machine.configure({ url, adopt: true, latest: 1, prune: true });
    await machine.sync();
    expect(await machine.apply(plan)).toMatchObject({ failed: 0 });
  });

  test.each([
    ['is not audio', { adopt: true }, 'Night Radio/1.mp3', 'My notes'],
    ['has our name, though ours would be tagged', {}, PART_1, audioOf(7)],
    ['is untagged like ours, but has another name', { tags: false }, 'Night Radio/1.mp3', audioOf(7)],
  ])('does not take a file that %s', async (_, settings, from, content) => {
    const { machine, url } = published(1);
    machine.configure({ url, ...settings });
    const plan = adopting(await machine.plan(), from);
    machine.put(from, content);
    expect(await machine.apply(plan)).toMatchObject({ failed: 1 });
    expect(await machine.verify()).toEqual({});
  });
});

describe('a plan that copies', () => {
  async function planned() {
    const { machine, url, episodes } = published(1);
    putGpodder(machine, [{ url, title: 'Night Radio', episodes }]);
    const configure = (more) => machine.configure({ url, adopt: '/home/gPodder', ...more });
    configure();
    return { machine, url, episodes, configure, plan: await machine.plan() };
  }

  test('makes no second copy of an episode that has moved since', async () => {
    const { machine, configure, plan } = await planned();
    configure({ name: 'Mine' });
    await machine.sync();
    await machine.apply(plan);
    expect(machine.paths).toEqual(['Mine/2024-03-01 Part 1.mp3']);
  });

  test('leaves an episode that a later run found deleted in the other tool', async () => {
    const { machine, url, episodes, plan } = await planned();
    putGpodder(machine, [{ url, title: 'Night Radio', episodes: [{ ...episodes[0], state: 'deleted' }] }]);
    await machine.sync();
    await machine.apply(plan);
    expect(machine.paths).toEqual([]);
  });
});

describe('a token', () => {
  const signed = (number) => ({ path: `/audio/${number}.mp3?token=${TOKEN}` });

  test("of a dropped episode's link stays out of its title", async () => {
    const { machine, url, episodes } = published(1);
    const dropped = machine.host.episode(9, { ...signed(9), title: `For ${TOKEN}` });
    putGpodder(machine, [{ url, title: 'Club', episodes: [dropped, ...episodes] }]);
    machine.configure({ url, private: true, adopt: '/home/gPodder' });
    await machine.sync();
    expect(machine.paths).toHaveLength(2);
    expect(machine.paths + machine.read(LEDGER)).not.toContain(TOKEN);
  });

  test("of the feed's links stays out of the name of a file with no record", async () => {
    const { machine, url, episodes } = published(1, signed);
    putAtHome(machine, { [`old/Night Radio/1_token_${TOKEN}.mp3`]: episodes[0].body });
    machine.configure({ url, private: true, adopt: '/home/old' });
    const plan = await machine.plan();
    expect(episodesOf(plan)[0].steps[0].op).toBe('adopt');
    expect(JSON.stringify(plan)).not.toContain(TOKEN);
  });

  test('of a podcast that is not in the config stays out of the list of what is left', async () => {
    const { machine, url } = published(1);
    const done = [{ url: `http://club.test/7.mp3?token=${TOKEN}` }];
    putAtHome(machine, podgetFiles({ list: [`${url} Talk Show`], done }));
    putAtHome(machine, { [`POD/Talk/Club/7_token_${TOKEN}.mp3`]: audioOf(7) });
    machine.configure({ url, adopt: '/home/.podget' });
    expect((await machine.plan()).unmatched).toEqual(['Talk/Club/7_token_….mp3']);
  });
});
