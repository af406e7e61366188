import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { selfSigned } from './certificate.ts';
import { Sandbox, startHost, subscribed } from './sandbox.ts';

const redirect = (location, status = 302) => ({ status, headers: { location } });

describe('requests', () => {
  test('revalidate a feed by its date when it has no ETag', async () => {
    const { box, host, episodes } = await subscribed(1);
    const date = 'Fri, 01 Mar 2024 12:00:00 GMT';
    host.feed(episodes, {
      etag: false,
      headers: { 'last-modified': date },
      answer: ({ headers }) => (headers['if-modified-since'] === date ? { status: 304 } : undefined),
    });
    expect(await box.ok('plan --json')).toBe(await box.ok('plan --json'));
    expect(host.requests.map(({ status }) => status)).toEqual([200, 304]);
  });

  test('keep feeds apart that pass through the same memory, however large', async () => {
    const { box, host } = await subscribed(0);
    const padding = (index) => `<!--${' '.repeat([0, 3, 17][index % 3] * (index < 3 ? 1 << 20 : 1))}-->`;
    const feeds = Array.from({ length: 20 }, (_, index) => {
      const episode = host.episode(index + 1, { notes: `Of ${index}` });
      return host.feed([episode], { path: `/${index}.xml`, title: `Of ${index}`, extra: padding(index) });
    });
    box.configure(feeds);
    const { podcasts } = JSON.parse(await box.ok('plan --json'));
    const notes = podcasts.map(({ episodes }) => episodes[0].steps[1].tags.description);
    expect(notes).toEqual(feeds.map((_, index) => `Of ${index}`));
  });

  test.skipIf(process.platform === 'win32')('leave a cached feed for its owner alone to read', async () => {
    const { box } = await subscribed(1);
    await box.ok('plan');
    const cached = fs.readdirSync(box.folder, { recursive: true }).filter((name) => name.endsWith('.feed'));
    expect(cached.map((name) => fs.statSync(box.path(name)).mode & 0o777)).toEqual([0o600]);
  });

  test('go on with one warning where feeds cannot be cached', async () => {
    const { box, host, episodes, url } = await subscribed(1, { notes: 'Words' });
    box.configure([url, host.feed(episodes, { path: '/2.xml', title: 'Two' })]);
    for (const inTheWay of ['.cache', 'Library', 'AppData']) box.write(inTheWay, '');
    const { status, stdout, stderr } = await box.run('plan --json');
    expect([status, stderr.match(/cannot be cached/g).length]).toEqual([0, 1]);
    expect(stdout).toContain('Words');
  });

  test('keep the escapes of a URL, and of a raw UTF-8 redirect', async () => {
    const { box, host } = await subscribed(0);
    const first = "/a%2Fb%20c+d/%c3%a9.mp3?sig=a%3D%2B'b'&x=%25";
    host.file(first.split('?')[0], '', redirect(Buffer.from('/é 1.mp3').toString('latin1')));
    host.feed([host.episode(1, { path: '/%C3%A9%201.mp3', url: host.origin + first })]);
    await box.ok('sync');
    expect(host.requests.map(({ target }) => target)).toEqual(['/feed.xml', first, '/%C3%A9%201.mp3']);
  });

  test('follow 20 redirects and no more, and name the hop that fails', async () => {
    const { box, host, episodes } = await subscribed(1);
    const hops = Array.from(
      { length: 21 },
      (_, hop) => host.file(`/hop/${hop}`, '', redirect(hop ? `${hop - 1}` : episodes[0].url)).url,
    );
    const elsewhere = ['/gone', 'file:///etc/hostname'].map(
      (location, index) => host.file(`/to/${index}`, '', redirect(location)).url,
    );
    host.feed(
      [hops[19], hops[20], ...elsewhere].map((url, index) => ({
        ...episodes[0],
        url,
        guid: index,
        title: `E${index}`,
      })),
    );
    const errors = await box.fails('sync --quiet');
    expect(Object.keys(box.files)).toEqual(['Night Radio/2024-03-01 E0.mp3']);
    for (const cause of [
      /E1: More than 20 redirects/,
      /E2: HTTP 404 from \S+\/gone \(after redirect 1\)/,
      /E3: .* no http\(s\) address/,
    ])
      expect(errors).toMatch(cause);
  });

  test("carry credentials to the feed's origin only, and show them nowhere", async () => {
    const { box, host } = await subscribed(0);
    const cdn = await startHost();
    const url = host.feed([
      host.episode(1, redirect(cdn.episode(1).url)),
      host.episode(2, { status: 403, url: `${host.origin}/audio/2.mp3?t=in-the-url` }),
    ]);
    box.env.PASSWORD = 'open sesame';
    box.configure({
      url,
      auth: { username: 'me', password: '${PASSWORD}' },
      headers: { 'X-Api-Key': 'abc-key-123' },
      userAgent: 'Tester/1',
    });
    const runs = [
      await box.run('plan --json'),
      await box.run('sync --json'),
      await box.run('status'),
      await box.run('export'),
    ];
    const sent = (each) =>
      each.requests.map(({ headers }) => [headers.authorization, headers['x-api-key'], headers['user-agent']].join());
    expect(new Set(sent(host))).toEqual(new Set([`Basic ${btoa('me:open sesame')},abc-key-123,Tester/1`]));
    expect(sent(cdn)).toEqual([',,Tester/1']);
    expect(JSON.stringify(runs) + box.read('library/.seance/ledger.jsonl')).not.toMatch(
      /sesame|abc-key|in-the-url|audio\//,
    );
  });

  test('go through the proxy that the environment names, unless it is excepted', async () => {
    const { box, host, episodes } = await subscribed(1);
    const proxy = await startHost();
    proxy.routes = host.routes;
    box.env.http_proxy = proxy.origin.replace('http://', '');
    await box.ok('sync');
    expect([soundsIn(box.files), host.requests]).toEqual([soundsOf(episodes), []]);
    box.env.NO_PROXY = '127.0.0.1';
    await box.ok('sync');
    expect(host.requests).toHaveLength(1);
  });

  test('explain a bad certificate, and accept one that is vouched for', async () => {
    const [box, tls] = [new Sandbox(), selfSigned()];
    const host = await startHost(tls);
    box.configure(host.feed(host.episodes(1)));
    const errors = await box.fails('sync');
    expect(errors).toMatch(/certificate .* self-signed.*NODE_EXTRA_CA_CERTS/s);
    expect(errors).not.toContain('retry');
    box.write('ca.pem', tls.cert);
    box.env.NODE_EXTRA_CA_CERTS = box.path('ca.pem');
    await box.ok('sync');
    expect(Object.keys(box.files)).toHaveLength(1);
  });

  test('share limitRate between them', async () => {
    const { box } = await subscribed(4, { body: mp3(1, 100_000) }, { network: { limitRate: '250kB' } });
    const startedMs = performance.now();
    await box.ok('sync');
    // A floor, which no slow machine can break.
    expect(performance.now() - startedMs).toBeGreaterThan(1400);
  });
});
