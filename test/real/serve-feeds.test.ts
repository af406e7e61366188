import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { jpeg } from '../../fixtures/mp3.mjs';
import { m4a } from '../../fixtures/mp4.mjs';
import { ogg } from '../../fixtures/ogg.mjs';
import { ROOT, Sandbox, startHost, subscribed, until } from './sandbox.ts';
import { readXml, request, serve, statusOf } from './served.ts';

const CHAPTERS =
  '<psc:chapters><psc:chapter start="0:00" title="Open"/><psc:chapter start="0:00.5" title="Shut"/></psc:chapters>';
const forget = (box) => fs.rmSync(box.path('library/.seance/memory'), { recursive: true, force: true });

test('a feed has what apps need, and every link in it leads to the library’s own copy', async () => {
  const [box, host] = [new Sandbox(), await startHost()];
  const [cover, transcript] = [host.file('/cover.jpg', jpeg(1)), host.file('/words.vtt', 'WEBVTT\n\nHello')];
  const extra = `${CHAPTERS}<podcast:transcript url="${transcript.url}" type="text/vtt"/><itunes:episode>7</itunes:episode>`;
  const episode = host.episode(1, {
    title: 'Café #1 & 100%',
    date: 'Fri, 01 Mar 2024 23:30:00 -0500',
    notes: '<p>One <b>bold</b> night</p>',
    extra,
  });
  const about = `<description>Tales &amp; static</description><language>en-gb</language><itunes:image href="${cover.url}"/>`;
  box.configure({ url: host.feed([episode], { extra: about }), sidecars: ['transcripts'] });
  await box.ok('sync');
  host.routes.clear();
  const askedBefore = host.requests.length;

  const server = await serve(box);
  const channel = await server.channel();
  expect(channel).toMatchObject({
    title: 'Night Radio',
    description: 'Tales &amp; static',
    language: 'en-gb',
    'itunes:block': 'Yes',
  });
  const [item] = channel.item;
  const audio = Object.entries(box.files).find(([name]) => name.endsWith('.mp3'))[1];
  expect(item).toMatchObject({
    title: 'Café #1 & 100%',
    pubDate: 'Fri, 01 Mar 2024 23:30:00 -0500',
    description: '<p>One <b>bold</b> night</p>',
    guid: { isPermaLink: 'false' },
    enclosure: { length: `${audio.length}`, type: 'audio/mpeg' },
    'itunes:episode': '7',
  });
  expect(item.enclosure.url).toMatch(/^[!-~]+\.mp3$/);
  expect((await request(item.enclosure.url)).body).toEqual(audio);
  expect((await request(channel['itunes:image'].href)).body).toEqual(cover.body);
  expect((await request(item['podcast:transcript'][0].url)).body).toEqual(transcript.body);
  expect(JSON.parse((await request(item['podcast:chapters'].url)).text).chapters).toEqual([
    { startTime: 0, title: 'Open' },
    { startTime: 0.5, title: 'Shut' },
  ]);
  expect(host.requests).toHaveLength(askedBefore);
});

test.each([
  ['mp3', undefined],
  ['m4a', m4a(1)],
  ['opus', ogg('opus', 1)],
])('with no memory, the notes, the cover and the chapters come from the tags of an %s', async (format, body) => {
  const [box, host] = [new Sandbox(), await startHost()];
  const cover = host.file('/cover.jpg', jpeg(1));
  const episode = host.episode(1, { path: `/1.${format}`, body, notes: 'Salt &amp; æther', extra: CHAPTERS });
  box.configure(host.feed([episode], { extra: `<itunes:image href="${cover.url}"/>` }));
  await box.ok('sync');
  forget(box);

  const channel = await (await serve(box)).channel();
  expect(channel.item[0].description).toBe('Salt &amp; æther');
  expect(await request(channel['itunes:image'].href)).toMatchObject({
    body: cover.body,
    headers: { 'content-type': 'image/jpeg' },
  });
  const { chapters } = JSON.parse((await request(channel.item[0]['podcast:chapters'].url)).text);
  expect(chapters.map(({ title }) => title)).toEqual(['Open', 'Shut']);
});

test('chapters that the publisher kept in a file of their own are served with no sidecar', async () => {
  const [box, host] = [new Sandbox(), await startHost()];
  const chapters = [{ startTime: 0, title: 'Open' }];
  const { url } = host.file('/chapters.json', JSON.stringify({ chapters }));
  box.configure(
    host.feed([host.episode(1, { extra: `<podcast:chapters url="${url}" type="application/json+chapters"/>` })]),
  );
  await box.ok('sync');
  const [item] = (await (await serve(box)).channel()).item;
  expect(JSON.parse((await request(item['podcast:chapters'].url)).text).chapters).toEqual(chapters);
});

test('a library from the first release is served whole, and is left as it was', async () => {
  const box = new Sandbox();
  fs.cpSync(`${ROOT}/fixtures/format-1`, box.folder, { recursive: true });
  const [files, ledger] = [box.files, box.read('library/.seance/ledger.jsonl')];
  const { item } = await (await serve(box)).channel();
  expect(item.map(({ title, enclosure }) => `${title} ${enclosure.type}`)).toEqual([
    'Part 3 audio/ogg',
    'Part 2 audio/x-m4a',
    'Part 1 audio/mpeg',
  ]);
  expect(item[2].description).toBe(box.read('library/Night Radio/2024-03-01 Part 1.notes.txt').trim());
  expect([box.files, box.read('library/.seance/ledger.jsonl')]).toEqual([files, ledger]);
  expect(fs.readdirSync(box.path('library/.seance')).sort()).toEqual(['ledger.jsonl', 'serve-secret']);
});

test('Séance can subscribe to its own feed, and then has nothing more to do', async () => {
  const { box } = await subscribed(3);
  await box.ok('sync');
  const copy = new Sandbox();
  copy.configure({ url: (await (await serve(box)).feedUrls())[0], tags: false });
  await copy.ok('sync');
  expect(copy.files).toEqual(box.files);
  await copy.ok('plan --detailed-exitcode');
  expect(Object.keys(copy.files)).toHaveLength(3);
});

test('guids and links outlast a move, a new name, new guids upstream, a lost memory and a restart', async () => {
  const { box, host, episodes, url } = await subscribed(2);
  await box.ok('sync');
  const identities = async () => {
    const server = await serve(box);
    const { item } = await server.channel();
    await server.stop();
    return item.map(({ guid, enclosure }) => [guid['#text'], new URL(enclosure.url).pathname]);
  };
  const before = await identities();
  host.feed(episodes.map((episode) => ({ ...episode, guid: `new-${episode.guid}` })));
  box.configure({ url, name: 'Elsewhere' });
  await box.ok('sync');
  expect(Object.keys(box.files)[0]).toMatch(/^Elsewhere/);
  forget(box);
  fs.renameSync(box.path('library'), box.path('moved'));
  box.configure(url, { library: 'moved' });
  expect(await identities()).toEqual(before);
});

test('it follows a sync with no restart, and a feed is sent again only once it has changed', async () => {
  const { box, host, episodes, url } = await subscribed(2);
  const server = await serve(box);
  expect(await server.feedUrls()).toEqual([]);
  await box.ok('sync');
  const [feedUrl] = await server.feedUrls();
  const { headers, body } = await request(feedUrl);
  const ifChanged = { headers: { 'if-none-match': headers.etag } };
  await box.ok('sync');
  expect(await statusOf(feedUrl, ifChanged)).toBe(304);
  expect(gunzipSync((await request(feedUrl, { headers: { 'accept-encoding': 'br, gzip' } })).body)).toEqual(body);
  expect((await request(feedUrl, { headers: { 'accept-encoding': 'gzip;q=0' } })).body).toEqual(body);

  const oldest = (await server.channel()).item[1].enclosure.url;
  host.feed([...episodes, host.episode(3)]);
  box.configure({ url, latest: 2, prune: true });
  await box.ok('sync');
  await expect.poll(() => server.titles()).toEqual(['Part 3', 'Part 2']);
  expect(await statusOf(feedUrl, ifChanged)).toBe(200);
  expect(await statusOf(oldest)).toBe(404);

  fs.rmSync(box.path('library', Object.keys(box.files)[0]));
  expect(await server.titles()).toEqual(['Part 3']);
});

test('a library that vanishes gives an error, never an empty feed', async () => {
  const { box } = await subscribed(1);
  await box.ok('sync');
  const server = await serve(box);
  const [feedUrl] = await server.feedUrls();
  fs.renameSync(box.path('library'), box.path('away'));
  expect([await statusOf(feedUrl), await statusOf(`${server.address}feeds.opml`)]).toEqual([503, 503]);
  await until(() => server.run.output.stderr.includes('disk is gone'));
  fs.renameSync(box.path('away'), box.path('library'));
  expect(await server.titles()).toEqual(['Part 1']);
});

test('the newest of all podcasts have one feed, which the OPML leaves out', async () => {
  const [box, host] = [new Sandbox(), await startHost()];
  box.configure([
    host.feed([host.episode(1), host.episode(3)]),
    host.feed([host.episode(2)], { path: '/b.xml', title: 'Tides' }),
  ]);
  await box.ok('sync');
  const server = await serve(box);
  expect(await server.titles(`${server.address}newest.xml`)).toEqual([
    'Night Radio: Part 3',
    'Tides: Part 2',
    'Night Radio: Part 1',
  ]);
  const { outline } = readXml((await server.get('feeds.opml')).text).opml.body;
  expect(outline.map(({ text }) => text)).toEqual(['Night Radio', 'Tides']);
});

test('audio answers HEAD, ranges and validators', async () => {
  const { box } = await subscribed(1);
  await box.ok('sync');
  const [audio] = Object.values(box.files);
  const { url } = (await (await serve(box)).channel()).item[0].enclosure;
  const { headers, text } = await request(url, { method: 'HEAD' });
  expect([text, headers['content-length'], headers['accept-ranges']]).toEqual(['', `${audio.length}`, 'bytes']);
  expect(await request(url, { headers: { range: 'bytes=100-199' } })).toMatchObject({
    status: 206,
    body: audio.subarray(100, 200),
  });
  expect((await request(url, { headers: { range: 'bytes=-10' } })).body).toEqual(audio.subarray(-10));
  expect(await request(url, { headers: { range: `bytes=${audio.length}-` } })).toMatchObject({
    status: 416,
    headers: { 'content-range': `bytes */${audio.length}` },
  });
  expect((await request(url, { headers: { range: 'bytes=100-', 'if-range': '"other"' } })).body).toEqual(audio);
  expect(await statusOf(url, { headers: { 'if-none-match': headers.etag } })).toBe(304);
  expect(await statusOf(url, { headers: { 'if-modified-since': headers['last-modified'] } })).toBe(304);
  expect((await fetch(url, { headers: { 'if-none-match': headers.etag } })).status).toBe(304);
  expect(headers.etag, 'a weak one is no use for resuming').toMatch(/^"/);
  expect(await statusOf(url, { headers: { range: 'bytes=100-', 'if-range': headers.etag } })).toBe(206);
  expect(await statusOf(url, { method: 'DELETE' })).toBe(405);
});

test('audio that is replaced gets new validators, though its size and its file time stay', async () => {
  const { box, host, url: feedUrl, episodes } = await subscribed(1);
  box.configure({ url: feedUrl, fileTime: 'published' });
  await box.ok('sync');
  const { url } = (await (await serve(box)).channel()).item[0].enclosure;
  const before = await request(url);
  host.routes.get(new URL(episodes[0].url).pathname).body = host.episode(2).body;
  await box.ok(['get', 'Night Radio', 'Part 1', '--again']);
  const after = await request(url, { headers: { range: 'bytes=100-', 'if-range': before.headers.etag } });
  expect([after.status, after.body.length, after.body.equals(before.body)]).toEqual([200, before.body.length, false]);
  const publishedMs = fs.statSync(box.path('library', Object.keys(box.files)[0])).mtimeMs;
  expect(Date.parse(after.headers['last-modified'])).toBeGreaterThan(publishedMs);
});

test('audio comes with the name of its file, and no guest passes for the podcast’s author', async () => {
  const [box, host] = [new Sandbox(), await startHost()];
  const by = (author) => `<itunes:author>${author}</itunes:author>`;
  box.configure(
    host.feed([host.episode(1, { extra: by('One') }), host.episode(2, { title: "It's (né); 2", extra: by('Two') })]),
  );
  await box.ok('sync');
  const channel = await (await serve(box)).channel();
  expect(channel['itunes:author']).toBeUndefined();
  expect((await request(channel.item[0].enclosure.url)).headers['content-disposition']).toBe(
    "inline; filename*=UTF-8''2024-03-02%20It%27s%20%28n%C3%A9%29_%202.mp3",
  );
});
