import net from 'node:net';
import zlib from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { rss } from '../../fixtures/rss.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { selfSigned } from './certificate.ts';
import { listen, Sandbox, startHost, subscribed } from './sandbox.ts';

const NO_RETRIES = { network: { retries: 0 } };
const redirect = (location, status = 302) => ({ status, headers: { location } });

describe('resuming', () => {
  async function halfDone(fields) {
    const setup = await subscribed(1, { body: mp3(1, 300_000), cutAfter: 150_000, ...fields }, NO_RETRIES);
    await setup.box.fails('sync');
    expect(setup.box.files).toEqual({});
    setup.episodes[0].cutAfter = undefined;
    setup.host.requests = [];
    return { ...setup, episode: setup.episodes[0] };
  }

  test.each([
    ['a strong ETag', { etag: '"v1"' }, '"v1"'],
    [
      'a weak ETag and a date',
      { etag: 'W/"v1"', headers: { 'last-modified': 'Fri, 01 Mar 2024 12:00:00 GMT' } },
      'Fri, 01 Mar 2024 12:00:00 GMT',
    ],
    ['no validator', { etag: false }, undefined],
  ])('with %s fetches the rest and the overlap', async (_, fields, ifRange) => {
    const { box, host, episode } = await halfDone(fields);
    await box.ok('sync');
    expect(host.asked('/audio/').map(({ headers }) => [headers.range, headers['if-range']])).toEqual([
      ['bytes=145904-', ifRange],
    ]);
    expect(soundsIn(box.files)).toEqual(soundsOf([episode]));
  });

  test.each([
    ['has new content under the old ETag', { etag: '"v1"' }, { body: mp3(2, 300_000) }],
    [
      'has a new start under a new ETag, and ignores If-Range',
      { ignoreIfRange: true },
      { body: Buffer.concat([mp3(2, 417), mp3(1, 300_000).subarray(417)]) },
    ],
    ['is shorter now (416)', { etag: false }, { body: mp3(2, 50_000) }],
    ['serves no ranges', {}, { ranges: false }],
    ['refuses ranges', {}, { answer: ({ headers }) => headers.range && { status: 400 } }],
    ['caps its ranges', {}, { maxRange: 40_000 }],
  ])('from a host that %s ends with the right file', async (_, before, after) => {
    const { box, episode } = await halfDone(before);
    Object.assign(episode, after);
    await box.ok('sync');
    expect(soundsIn(box.files)).toEqual(soundsOf([episode]));
  });

  test('with no total goes on until a range brings nothing new', async () => {
    const { box, host, episodes } = await subscribed(1, { body: mp3(1, 300_000), cutAfter: 100_000, maxRange: 50_000 });
    episodes[0].answer = (request) => {
      const reply = host.usualReply(episodes[0], request.headers);
      const range = reply.headers['content-range']?.replace(/\d+$/, '*');
      return { ...reply, headers: range ? { 'content-range': range } : {} };
    };
    await box.ok('sync');
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
  });

  test('keeps the part when a login page answers', async () => {
    const { box, episode } = await halfDone();
    const { partialBytes } = box;
    episode.answer = () => ({ body: Buffer.from('<!DOCTYPE html><title>Hotel login</title>') });
    expect(await box.fails('sync')).toContain('an HTML web page in place of audio');
    expect([box.partialBytes, box.files]).toEqual([partialBytes, {}]);
  });

  test('goes on after a stall', async () => {
    const { box, episodes } = await subscribed(
      1,
      { body: mp3(1, 100_000), stallAfter: 60_000 },
      { network: { stallTimeout: '300ms' } },
    );
    expect((await box.run('sync')).stderr).toMatch(/stalled.*will retry/);
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
  });
});

describe('a body with no length', () => {
  test.each([
    ['whole', {}, 1],
    ['whole, though the feed says more', { length: 900_000, ranges: false }, 2],
    ['cut', { cutAfter: 60_000 }, 2],
  ])('that is %s is stored whole', async (_, fields, requests) => {
    const { box, host, episodes } = await subscribed(1, { body: mp3(1, 100_000), unframed: true, ...fields });
    await box.ok('sync');
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
    expect(host.asked('/audio/')).toHaveLength(requests);
  });
});

describe('compression', () => {
  test('of feeds and audio is undone', async () => {
    const { box, host, episodes } = await subscribed(1);
    const sounds = soundsOf(episodes);
    const codecs = [
      ['gzip', zlib.gzipSync],
      ['deflate', zlib.deflateSync],
      ['deflate', zlib.deflateRawSync],
      ['br', zlib.brotliCompressSync],
      ['identity', zlib.gzipSync],
      ['gzip', Buffer.from],
    ];
    box.configure(
      codecs.map(
        ([name, pack], index) =>
          host.file(`/${index}.xml`, pack(rss(episodes, { title: index })), { headers: { 'content-encoding': name } })
            .url,
      ),
    );
    Object.assign(episodes[0], { body: zlib.gzipSync(episodes[0].body), headers: { 'content-encoding': 'gzip' } });
    await box.ok('sync');
    expect(soundsIn(box.files)).toEqual(codecs.flatMap(() => sounds));
  });

  test('cannot hide a feed that is over the limit, or cut short', async () => {
    const { box, host } = await subscribed(0);
    const bomb = Buffer.concat(Array(200).fill(zlib.gzipSync(Buffer.alloc(1 << 20, ' '))));
    const cut = zlib.gzipSync(rss([])).subarray(0, 90);
    box.configure(
      [bomb, cut].map(
        (body, index) => host.file(`/${index}.xml`, body, { headers: { 'content-encoding': 'gzip' } }).url,
      ),
    );
    expect(await box.fails('sync')).toMatch(/over the limit.*compression is broken/s);
  });
});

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

  test('give up on a handshake that never ends', async () => {
    const box = new Sandbox();
    box.configure(`https://${await listen(net.createServer())}/feed.xml`, {
      network: { retries: 0, stallTimeout: '300ms' },
    });
    expect(await box.fails('sync')).toContain('does not answer');
  });

  test('share limitRate between them', async () => {
    const { box } = await subscribed(4, { body: mp3(1, 100_000) }, { network: { limitRate: '250kB' } });
    const startedMs = performance.now();
    await box.ok('sync');
    // A floor, which no slow machine can break.
    expect(performance.now() - startedMs).toBeGreaterThan(1400);
  });
});
