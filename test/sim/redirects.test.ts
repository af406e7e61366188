import { describe, expect, test } from 'vitest';
import { Machine } from './machine.ts';
import { redirect } from './subscribed.ts';

/** Reads a feed through a chain of origins, and gives what each was sent as the header `name`. */
async function sentAlong(origins, name, { podcast, setCookies = [] } = {}) {
  const machine = new Machine();
  const { host } = machine;
  const urls = origins.map((origin, hop) => `${origin}/hop/${hop}`);
  for (const [hop, next] of urls.slice(1).entries()) {
    host.file(`/hop/${hop}`, '', redirect(next, setCookies[hop] && { 'set-cookie': setCookies[hop] }));
  }
  host.feed([], { path: `/hop/${urls.length - 1}` });
  machine.configure({ url: urls[0], ...podcast });
  await machine.plan();
  return host.requests.map(({ headers }) => headers[name]);
}

describe('a login', () => {
  const podcast = { auth: { username: 'ada', password: 'made-up-word' } };

  test.each([
    ['follows an upgrade to https', ['http://pod.test', 'https://pod.test'], [true, true]],
    [
      'follows an upgrade to the port that its origin names',
      ['http://pod.test:81', 'https://pod.test:82'],
      [true, true],
    ],
    ['never goes down to http', ['https://pod.test', 'http://pod.test', 'https://pod.test'], [true, false, true]],
    ['stays from another port', ['http://pod.test', 'http://pod.test:81', 'https://pod.test:82'], [true, false, false]],
    ['stays from another host', ['http://pod.test', 'https://cdn.pod.test'], [true, false]],
    [
      'is not steered by a third party',
      ['http://pod.test', 'http://a.test', 'https://pod.test:82'],
      [true, false, false],
    ],
  ])('%s', async (_, origins, expected) => {
    expect((await sentAlong(origins, 'authorization', { podcast })).map(Boolean)).toEqual(expected);
  });

  test('for an http feed goes with its https links', async () => {
    const machine = new Machine();
    const url = machine.host.feed([machine.host.episode(1, { url: 'https://pod.test/audio/1.mp3' })]);
    machine.configure({ url, ...podcast });
    await machine.sync();
    expect(machine.host.asked('/audio/')[0].headers).toHaveProperty('authorization');
  });

  test('in a link lasts while the chain stays on its origin', async () => {
    const origins = [
      'http://a.test',
      'http://me:word@pod.test',
      'http://pod.test',
      'https://pod.test',
      'http://b.test',
    ];
    expect((await sentAlong(origins, 'authorization')).map(Boolean)).toEqual([false, true, true, true, false]);
  });
});

describe('cookies', () => {
  test('last through a chain, and go only where they belong', async () => {
    const origins = ['https://www.pod.test', 'https://a.test', 'http://cdn.pod.test', 'https://www.pod.test'];
    const setCookies = ['own=1\nwide=2; Domain=pod.test\nsafe=3; Domain=pod.test; Secure', 'forged=4; Domain=pod.test'];
    const sent = await sentAlong(origins, 'cookie', { setCookies });
    expect(sent).toEqual([undefined, undefined, 'wide=2', 'own=1; wide=2; safe=3']);
  });

  test("join the config's, replace those of their name, and can be deleted", async () => {
    const podcast = { headers: { Cookie: 'member=abc; visit=0' } };
    const setCookies = ['visit=1', 'visit=; Max-Age=0'];
    const sent = await sentAlong(Array(3).fill('http://pod.test'), 'cookie', { podcast, setCookies });
    expect(sent).toEqual(['member=abc; visit=0', 'member=abc; visit=1', 'member=abc; visit=0']);
  });
});
