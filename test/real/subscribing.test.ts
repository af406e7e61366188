import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { rss } from '../../fixtures/rss.mjs';
import { selfSigned } from './certificate.ts';
import { Sandbox, startHost } from './sandbox.ts';

/** An empty home, a host with one podcast, and a stand-in for the directory that lists it. */
async function newcomer() {
  const [box, host] = [new Sandbox(), await startHost()];
  const url = host.feed(host.episodes(2));
  const listed = {
    collectionId: 42,
    collectionName: 'Night Radio',
    artistName: 'The Coast Guard',
    feedUrl: url,
    trackCount: 2,
    releaseDate: '2024-03-02T12:00:00Z',
  };
  const answer = (results, behaviour) => {
    for (const path of ['/directory/search', '/directory/lookup'])
      host.file(path, `\n${JSON.stringify({ resultCount: results.length, results })}`, behaviour);
  };
  answer([listed]);
  box.env.SEANCE_DIRECTORY_URL = `${host.origin}/directory/`;
  const asked = () =>
    host.asked('/directory').map(({ target }) => Object.fromEntries(new URL(target, url).searchParams));
  return { box, host, url, listed, answer, asked };
}

const pageWith = (...links) =>
  `<!doctype html><head>${links.map(([href, title]) => `<link rel="alternate" type="application/rss+xml" title="${title}" href="${href}">`).join('')}`;

describe('search', () => {
  test('needs no config, and prints the command that adds each podcast', async () => {
    const { box, url, listed, answer, asked } = await newcomer();
    answer([
      listed,
      { collectionName: 'Locked\u001b[2J In', trackCount: 'many' },
      null,
      { feedUrl: `${url}?a='1'&b=$(x)` },
    ]);
    expect(await box.ok(['search', 'night', 'Q&A é'])).toBe(`Night Radio
  The Coast Guard, 2 episodes, newest 2024-03-02
  seance add ${url}

Locked In
  It lists no feed, and may be for one app only.

Untitled podcast
  seance add '${url}?a=%271%27&b=$(x)'
`);
    expect(asked()).toMatchObject([{ term: 'night Q&A é', media: 'podcast', entity: 'podcast' }]);
    expect(JSON.parse(await box.ok('search night --json')).podcasts.slice(0, 2)).toEqual([
      { title: 'Night Radio', author: 'The Coast Guard', url, episodes: 2, date: '2024-03-02' },
      { title: 'Locked In', author: null, url: null, episodes: null, date: null },
    ]);
  });

  test('says in plain words when there is no result, a rate limit or no usable answer', async () => {
    const { box, host, answer } = await newcomer();
    answer([]);
    expect(await box.ok('search nothing')).toContain('No podcast was found for "nothing"');
    for (const behaviour of [{ status: 403 }, { status: 429, headers: { 'retry-after': '60' } }]) {
      answer([], behaviour);
      expect(await box.fails('search night')).toContain('Wait a minute');
    }
    host.file('/directory/search', '<html>Sign in to this network');
    expect(await box.fails('search night')).toContain('something other than a list');
  });

  test('never sends an address, which may hold a token', async () => {
    const { box, url, asked } = await newcomer();
    expect(await box.fails(['search', `${url}?key=sesame`])).toContain('seance add');
    expect(asked()).toEqual([]);
  });
});

describe('add', () => {
  test.each([
    'https://podcasts.apple.com/gb/podcast/night-radio-id7/id42?i=1000',
    'podcasts.apple.com/podcast/id42',
    'https://overcast.fm/itunes42/night-radio',
    'https://pca.st/itunes/42',
    'https://castro.fm/itunes/42',
    'pod.link/42',
  ])('looks up %s', async (link) => {
    const { box, host, url, asked } = await newcomer();
    // Should the link ever be fetched itself, the request stays on this machine.
    Object.assign(box.env, { ALL_PROXY: host.origin, NO_PROXY: '127.0.0.1' });
    expect(await box.ok(['add', link])).toContain(`Created the config ${box.path('seance.yaml')}\n`);
    expect(box.read('seance.yaml')).toContain(`  - ${url}\n`);
    expect(asked()).toMatchObject([{ id: '42' }]);
  });

  test('explains a link that leads to no feed, and writes no config', async () => {
    const { box, host, listed, answer } = await newcomer();
    Object.assign(box.env, { ALL_PROXY: host.origin, NO_PROXY: '127.0.0.1' });
    answer([]);
    expect(await box.fails('add pod.link/42')).toContain('no podcast with the id 42');
    answer([{ ...listed, feedUrl: undefined }]);
    expect(await box.fails('add pod.link/42')).toContain('lists no feed for "Night Radio"');
    expect(await box.fails('add https://open.spotify.com/show/abc')).toContain('Spotify gives out no feed');
    expect(await box.fails('add night radio')).toContain('seance search');
    expect(await box.fails('add gone.xml')).toContain('does not exist');
    expect(fs.existsSync(box.path('seance.yaml'))).toBe(false);
  });

  test('follows a web page to its one feed, and lists several', async () => {
    const { box, host, url } = await newcomer();
    const two = host.file('/two', pageWith(['/feed.xml', 'MP3'], ['/opus.xml', 'Opus'])).url;
    expect(await box.fails(['add', two])).toContain(`${url}  MP3\n  ${host.origin}/opus.xml  Opus`);
    expect(await box.fails(['add', host.file('/none', pageWith()).url])).toContain('web page');
    const one = host.file('/', pageWith(['/comments/feed/', 'Site » Comments Feed'], ['/feed.xml', 'Site'])).url;
    expect(await box.ok(['add', one])).toContain(`The feed is ${url}\n`);
    expect(box.read('seance.yaml')).toMatch(/podcasts:\n {2}- \S+feed.xml\n$/);
    expect(await box.fails(['add', one])).toContain('already');
  });

  test('reads no variable for an address that a page or the directory gives', async () => {
    const { box, host, url, answer } = await newcomer();
    box.env.MINE = 'sesame';
    answer([{ feedUrl: `${url}?a=\${MINE}` }]);
    await box.ok('add pod.link/42');
    await box.ok(['add', host.file('/', pageWith(['/feed.xml?b=${MINE}', 'Site'])).url]);
    expect(host.requests.filter(({ target }) => target.includes('sesame'))).toEqual([]);
  });

  test('takes an address with no scheme, but sends no secret unencrypted on a guess', async () => {
    const { box, host, url } = await newcomer();
    box.configure([], { network: { retries: 0 } });
    const bare = url.replace('http://', '');
    expect(await box.fails(['add', `${bare}?key=sesame`])).toContain('http://');
    expect(host.requests).toEqual([]);
    expect(await box.ok(['add', bare])).not.toContain('Created');
    expect(JSON.parse(box.read('seance.yaml')).podcasts).toEqual([url]);
  });

  test('keeps to https where the host has it, though its certificate is bad', async () => {
    const tls = selfSigned();
    const [{ box }, host] = [await newcomer(), await startHost(tls)];
    const url = host.feed(host.episodes(1));
    expect(await box.fails(['add', url.replace('https://', '')])).toContain('certificate');
    box.write('authority.pem', tls.cert);
    box.env.NODE_EXTRA_CA_CERTS = box.path('authority.pem');
    expect(await box.ok(['add', url.replace('https://', '')])).toContain(`The feed is ${url}\n`);
  });

  test('takes a file whose name looks like a host for the file', async () => {
    const { box, host } = await newcomer();
    box.write('localhost', rss(host.episodes(1)));
    await box.ok('add localhost');
    expect(box.read('seance.yaml')).toContain('- ./localhost\n');
  });

  test('checks a feed that `defaults` would pause, and gives no advice for a feed that is in the config', async () => {
    const { box, host, url } = await newcomer();
    box.configure([], { defaults: { paused: true } });
    expect(await box.fails(['add', `${host.origin}/absent.xml`])).toMatch(/404.*ask the publisher\.\n$/);
    expect(await box.ok(['add', url])).toContain('Added "Night Radio"');
  });

  test('warns of a podcast that it has under another address, with a command that undoes it', async () => {
    const { box, host, url } = await newcomer();
    await box.ok(['add', url]);
    const before = box.read('seance.yaml');
    const { stderr } = await box.run(['add', host.feed(host.episodes(2), { path: '/mirror.xml' })]);
    await box.ok(/another address.*`seance (remove \w+)`/.exec(stderr)[1]);
    expect(box.read('seance.yaml')).toBe(before);
  });

  test('is told from `import`, and from the commands of other tools', async () => {
    const { box, url } = await newcomer();
    expect(await box.fails('add podcasts.opml')).toContain('`seance import`');
    expect(await box.fails(['import', url])).toContain('`seance add URL`');
    expect(await box.fails(['subscribe', url])).toContain('`seance add URL`');
    expect(await box.fails('pause night')).toContain('`paused: true`');
  });

  test('checks a private feed without printing its secret', async () => {
    const { box, host, url } = await newcomer();
    box.env.TOKEN = 'qwhzkrtm';
    host.feed(host.episodes(1), { path: '/qwhzkrtm/feed.xml', title: 'For qwhzkrtm' });
    host.file('/qwhzkrtm/one', pageWith(['feed.xml', 'A']));
    host.file('/qwhzkrtm/two', pageWith(['feed.xml', 'For qwhzkrtm'], ['/other-sesame.xml', 'B']));
    const runs = [
      [1, `${host.origin}/\${TOKEN}/one`],
      [1, `${host.origin}/qwhzkrtm/gone.xml`, '--private'],
      [1, `${host.origin}/qwhzkrtm/two`, '--private'],
      [0, `${host.origin}/qwhzkrtm/one`, '--private'],
      [1, `${host.origin}/gone.xml?key=qwhzkrtm`],
      [0, `${url}?key=qwhzkrtm`],
    ];
    for (const [expected, ...args] of runs) {
      const { status, stdout, stderr } = await box.run(['add', ...args]);
      expect(status, stderr).toBe(expected);
      expect(stdout + stderr).not.toMatch(/qwhzkrtm|sesame/);
    }
    expect(box.read('seance.yaml')).toContain('private: true');
  });
});
