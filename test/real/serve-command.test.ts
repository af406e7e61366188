import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { networkInterfaces } from 'node:os';
import { expect, test } from 'vitest';
import { writeLargeLibrary } from '../../fixtures/large-library.mjs';
import { listen, Sandbox, subscribed, until } from './sandbox.ts';
import { request, serve, statusOf } from './served.ts';

const hasIpv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === '::1');

test('behind a proxy, links use --url, whether or not the proxy passes its path on', async () => {
  const { box } = await subscribed(1);
  await box.ok('sync');
  const server = await serve(box, '--url', 'https://example.org/my/pods/');
  const outside = `https://example.org/my/pods/${server.secret}/`;
  expect(server.run.output.stdout.split('\n')[0]).toBe(`Serving at ${outside}`);
  const [feedUrl] = await server.feedUrls();
  const { origin } = new URL(server.address);
  for (const inside of [feedUrl.replace('https://example.org', origin), feedUrl.replace(outside, server.address)])
    expect((await server.channel(inside)).item[0].enclosure.url).toContain(`${outside}podcasts/`);
  const { headers } = await request(server.address.slice(0, -1));
  expect(new URL(headers.location, outside.slice(0, -1)).href).toBe(outside);
});

test.runIf(hasIpv6).each(['::1', '[::1]'])('--host %s gives addresses in brackets', async (host) => {
  const { box } = await subscribed(1);
  await box.ok('sync');
  const server = await serve(box, '--host', host);
  expect(server.address).toMatch(/^http:\/\/\[::1\]:\d+\//);
  expect(await server.titles()).toEqual(['Part 1']);
});

test('a start that fails says why, and does not renew the secret', async () => {
  const { box } = await subscribed(1);
  const { secret } = await serve(box);
  const [, port] = (await listen(net.createServer())).split(':');
  expect(await box.fails(`serve --renew --port ${port}`)).toMatch(/is in use[\s\S]*--port/);
  expect(await box.fails(['serve', '--port', '0', '--host', ''])).toMatch(/Cannot listen[\s\S]*--host/);
  for (const url of ['example.org', 'nas:8080', 'https://example.org/?a=b'])
    expect(await box.fails(`serve --renew --port 0 --url ${url}`)).toContain('--url');
  expect((await serve(box)).secret).toBe(secret);
});

test('SIGTERM ends it while a stream is open, and the client can tell that its file is cut', async () => {
  const box = new Sandbox();
  writeLargeLibrary(box.folder, 1, () => Buffer.alloc(40e6));
  const server = await serve(box);
  const [response] = await once(http.get((await server.channel()).item[0].enclosure.url), 'response');
  expect(await server.stop()).toMatchObject({ status: 143, stderr: '' });
  await expect(response.toArray()).rejects.toThrow();
});

test('a client that hangs up in a long feed costs nothing, and is no error', async () => {
  const box = new Sandbox();
  writeLargeLibrary(box.folder, 1000);
  const server = await serve(box);
  const [response] = await once(http.get((await server.feedUrls())[0]), 'response');
  response.destroy();
  expect(await server.titles()).toHaveLength(1000);
  expect((await server.stop()).stderr).toBe('');
});

test('--every fills a new library, serves each new episode, and outlives a failing feed', async () => {
  const { box, host, episodes } = await subscribed(1);
  const server = await serve(box, '--every', '1s');
  const eventually = (read) => expect.poll(read, { timeout: 120_000 });
  await eventually(() => server.feedUrls()).toHaveLength(1);
  expect(box.read('library/.seance/serve-secret').trim()).toBe(server.secret);
  host.routes.delete('/feed.xml');
  await eventually(async () => (await server.json('library.json')).podcasts[0].error).toContain('404');
  host.feed([...episodes, host.episode(2)]);
  await eventually(() => server.titles()).toEqual(['Part 2', 'Part 1']);
  expect((await server.stop()).status).toBe(143);
});

test('it needs none of the variables that a sync does', async () => {
  const box = new Sandbox();
  box.configure('https://example.org/feed?key=${FEED_KEY}');
  expect(await statusOf((await serve(box)).address)).toBe(200);
});

test('it follows the config: what is paused or removed shows no error, and a new secret is hidden', async () => {
  const { box, host, url } = await subscribed(1, { notes: 'The key is k7Qw93hZx1' });
  const other = host.feed([host.episode(2)], { path: '/tides.xml', title: 'Tides' });
  box.configure([url, other, `${host.origin}/typo.xml`]);
  await box.fails('sync');
  host.routes.delete('/feed.xml');
  await box.fails('sync');
  const server = await serve(box);
  const health = async () =>
    (await server.json('library.json')).podcasts.map(({ paused, error }) => [paused, error !== undefined]);
  expect(await health()).toEqual([
    [false, true],
    [false, true],
    [false, false],
  ]);
  const [feedUrl] = await server.feedUrls();
  const before = await request(feedUrl);
  expect(before.text).toContain('k7Qw93hZx1');

  box.configure([
    { url, paused: true },
    { url: other, auth: { username: 'me', password: 'k7Qw93hZx1' } },
  ]);
  expect((await request(feedUrl, { headers: { 'if-none-match': before.headers.etag } })).text).toContain(
    'The key is …',
  );
  expect(await health()).toEqual([
    [false, true],
    [true, false],
    [false, false],
  ]);
  box.configure([{ url, paused: true }, other]);
  await box.ok('sync');
  expect(await health()).toEqual([
    [true, false],
    [false, false],
  ]);
  box.write('seance.yaml', 'podcasts: [');
  expect((await request(feedUrl)).text).toContain('The key is …');

  box.configure(url, { library: 'elsewhere' });
  expect(await statusOf(feedUrl)).toBe(200);
  await until(() => server.run.output.stderr.includes('another library'));
});

test('with its ledger lost it says what to do, and serves the episodes again after that', async () => {
  const { box } = await subscribed(1);
  await box.ok('sync');
  fs.rmSync(box.path('library/.seance/ledger.jsonl'));
  const server = await serve(box);
  await until(() => server.run.output.stderr.includes('seance sync'));
  await box.ok('sync');
  expect(await server.titles()).toEqual(['Part 1']);
});
