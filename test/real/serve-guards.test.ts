import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { jpeg } from '../../fixtures/mp3.mjs';
import { Sandbox, startHost, subscribed, until } from './sandbox.ts';
import { amendLedger, request, serve, statusOf } from './served.ts';

const SECRET_FILE = 'library/.seance/serve-secret';
const modeOf = (file) => fs.statSync(file).mode & 0o777;

async function served(count = 1) {
  const { box, host } = await subscribed(count);
  await box.ok('sync');
  const server = await serve(box);
  const { url } = (await server.channel()).item[0].enclosure;
  return { box, host, server, audioUrl: url, audioPath: box.path('library', Object.keys(box.files).at(-1)) };
}

test('nothing is served without the secret', async () => {
  const { server, audioUrl } = await served();
  const { address, secret } = server;
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\/$/);
  for (const url of [address, `${address}page.js`, `${address}feeds.opml`, `${address}library.json`, audioUrl]) {
    expect(await request(url)).toMatchObject({ status: 200, headers: { 'referrer-policy': 'no-referrer' } });
    for (const wrong of ['', secret.slice(0, -1), `${secret}0`, '0'.repeat(32), '%zz'])
      expect(await request(url.replace(secret, wrong))).toMatchObject({ status: 404, text: 'Not Found\n' });
  }
});

test('the secret is for its owner alone, lasts, and once renewed opens nothing', async () => {
  const { box, server } = await served();
  expect(modeOf(box.path(SECRET_FILE))).toBe(0o600);
  fs.chmodSync(box.path(SECRET_FILE), 0o644);
  fs.rmSync(box.path('.cache'), { recursive: true, force: true });
  expect((await serve(box)).secret).toBe(server.secret);
  expect(modeOf(box.path(SECRET_FILE))).toBe(0o600);

  const renewed = await serve(box, '--renew');
  expect(renewed.secret).not.toBe(server.secret);
  expect(await statusOf(renewed.address.replace(renewed.secret, server.secret))).toBe(404);
  await expect.poll(() => statusOf(server.address), { timeout: 30_000 }).toBe(404);
  expect((await serve(box)).secret).toBe(renewed.secret);
});

test('an emptied secret is replaced, and does not open the library to all', async () => {
  const { box } = await served();
  box.write(SECRET_FILE, '\n');
  const { address, secret } = await serve(box);
  expect(secret).toMatch(/^[\da-f]{32}$/);
  expect(await statusOf(new URL('/', address).href)).toBe(404);
});

test('where the library cannot keep the secret, the config folder does, from then on', async () => {
  const { box } = await subscribed(1);
  const { secret } = await serve(box);
  expect(fs.existsSync(box.path('library'))).toBe(false);
  const kept = fs.readdirSync(box.folder, { recursive: true }).filter((name) => name.includes('serve-secret'));
  expect(kept.map((name) => modeOf(box.path(name)))).toEqual([0o600]);
  await box.ok('sync');
  expect((await serve(box)).secret).toBe(secret);
  const renewed = await serve(box, '--renew');
  expect(renewed.secret).not.toBe(secret);
  expect((await serve(box)).secret).toBe(renewed.secret);
});

test('only what the ledger lists is served', async () => {
  const { box, server, audioUrl, audioPath } = await served();
  box.write('library/Night Radio/diary.mp3', 'private');
  const [podcast, episode] = [audioUrl.replace(/[^/]+$/, ''), audioUrl.replace('.mp3', '/')];
  const files = [
    'diary.mp3',
    'Night Radio/diary.mp3',
    '../seance.yaml',
    '.seance/ledger.jsonl',
    '../../../../seance.yaml',
    '__proto__',
    'constructor',
    'transcript.vtt',
    '\0',
  ];
  for (const folder of [server.address, podcast, episode]) {
    for (const file of files) {
      for (const escaped of [encodeURI(file), encodeURIComponent(file)])
        expect(await statusOf(folder + escaped), escaped).toBe(404);
    }
  }
  amendLedger(
    box,
    ({ audio }) => audio,
    () => ({ audio: undefined }),
  );
  expect([fs.existsSync(audioPath), await statusOf(audioUrl)]).toEqual([true, 404]);
});

test('a link is followed within the library, and never out of it or to another file', async () => {
  const { box, server, audioUrl, audioPath } = await served();
  const audio = fs.readFileSync(audioPath);
  async function statusThrough(target, content) {
    box.write(target, content);
    fs.rmSync(audioPath);
    fs.symlinkSync(box.path(target), audioPath);
    return statusOf(audioUrl);
  }
  expect(await statusThrough('library/annex/kept', audio)).toBe(200);
  expect(await statusThrough('library/diary.txt', 'private')).toBe(404);
  expect(await statusThrough('library/.seance/trash/kept', audio)).toBe(404);
  expect(await statusThrough('library-2/kept', audio)).toBe(404);
  expect(await server.feedUrls()).toEqual([]);
  await until(() => server.run.output.stderr.includes('Part 1.mp3 is not served'));

  box.write(`outside/${path.basename(audioPath)}`, audio);
  fs.rmSync(path.dirname(audioPath), { recursive: true });
  fs.symlinkSync(box.path('outside'), path.dirname(audioPath));
  expect(await statusOf(audioUrl)).toBe(404);
});

test('an emptied or deleted file is left out, with no word of a link', async () => {
  const { server, audioUrl, audioPath } = await served(2);
  fs.truncateSync(audioPath);
  fs.rmSync(audioPath.replace('02 Part 2', '01 Part 1'));
  expect([await server.feedUrls(), await statusOf(audioUrl)]).toEqual([[], 404]);
  expect((await server.stop()).stderr).toBe('');
});

test('a library that is itself a link, in a hidden folder, is served', async () => {
  const { box, server, audioUrl } = await served();
  fs.renameSync(box.path('library'), box.path('.100% hidden'));
  fs.symlinkSync(box.path('.100% hidden'), box.path('library'));
  expect([await server.titles(), await statusOf(audioUrl)]).toEqual([['Part 1'], 200]);
});

test('a feed’s text stays text, and a transcript cannot run', async () => {
  const [box, host] = [new Sandbox(), await startHost()];
  const transcript = host.file('/words.html', '<p>Hello</p><script>alert(1)</script>');
  const notes =
    '<p onclick="alert(1)">Hello ]]> <a href="javascript:alert(1)">there</a><script>alert(1)</script><img src="x" onerror="alert(1)"></p>';
  const extra = `<podcast:transcript url="${transcript.url}" type="text/html"/>`;
  box.configure({ url: host.feed([host.episode(1, { notes, extra })]), sidecars: ['transcripts'] });
  await box.ok('sync');
  const text = '</title><item>"A" & ]]> B';
  amendLedger(
    box,
    ({ audio }) => audio,
    () => ({ title: `${text}\x07\ufffe`, author: text }),
  );
  amendLedger(
    box,
    ({ name }) => name,
    () => ({ name: text }),
  );

  const { title, item } = await (await serve(box)).channel();
  expect(title).toBe(text);
  expect(item).toMatchObject([{ title: text, 'itunes:author': text, description: '<p>Hello ]]&gt; <a>there</a></p>' }]);
  const { headers } = await request(item[0]['podcast:transcript'][0].url);
  expect(headers['content-security-policy']).toMatch(/^default-src 'none';.* sandbox/);
  expect(headers['content-security-policy']).not.toMatch(/script/);
  expect(headers['x-content-type-options']).toBe('nosniff');
});

test('links follow the Host header, unless it is no host', async () => {
  const { server } = await served();
  const originFor = async (host) => new URL((await server.feedUrls({ headers: { host } }))[0]).origin;
  for (const host of ['nas.local:8080', 'nas', '[fd00::1]:7326']) expect(await originFor(host)).toBe(`http://${host}`);
  for (const host of ['a"><script>', 'a"b', 'a/b', 'user@a', 'a:99999', 'a b'])
    expect(await originFor(host), host).toBe(new URL(server.address).origin);
});

test('a private feed’s secrets are in no reply, even where a file holds them', async () => {
  const [box, host, token] = [new Sandbox(), await startHost(), 'k7Qw93hZx1'];
  const chapters = host.file(
    '/chapters.json',
    JSON.stringify({ chapters: [{ startTime: 0, title: 'Open', img: `${host.origin}/a.jpg?token=${token}` }] }),
  );
  const extra = `<link>${host.origin}/${token}</link><podcast:chapters url="${chapters.url}?token=${token}" type="application/json+chapters"/>`;
  const notes = `<p>Your feed is <a href="${host.origin}/?token=${token}">here</a></p>`;
  const url = `${host.feed([host.episode(1, { guid: token, notes, extra })])}?token=${token}`;
  box.configure({ url, sidecars: true });
  await box.ok('sync');
  amendLedger(
    box,
    ({ name }) => name,
    () => ({ error: `HTTP 403 from ${url}` }),
  );
  const server = await serve(box);
  const { audio, more } = (await server.json('episodes.json')).episodes[0];
  const feed = audio.replace(/[^/]+$/, 'feed.xml');
  async function everything() {
    const links = [
      'feeds.opml',
      'newest.xml',
      'library.json',
      'episodes.json',
      feed,
      more,
      more.replace('episode.json', 'chapters.json'),
    ];
    const replies = await Promise.all(links.map((link) => server.get(link)));
    expect(replies.map(({ status }) => status)).toEqual(links.map(() => 200));
    return replies.map(({ text }) => text).join('\n');
  }
  expect(await everything()).not.toContain(token);

  fs.rmSync(box.path('library/.seance/memory'), { recursive: true, force: true });
  box.write(`library/${Object.keys(box.files).find((name) => name.endsWith('.notes.txt'))}`, `My key is ${token}`);
  expect(await everything()).toContain('My key is');
  expect(await everything()).not.toContain(token);
});

test('a secret that the library took in before the config named it is in no text that is served', async () => {
  const [box, host, token] = [new Sandbox(), await startHost(), 'k7Qw93hZx1'];
  const about = `<link>https://example.org/${token}</link><itunes:author>By ${token}</itunes:author>`;
  const chapters = `<psc:chapters><psc:chapter start="0" title="For ${token}"/></psc:chapters>`;
  const episodes = [
    host.episode(1, { title: `For ${token}`, notes: token, extra: about + chapters }),
    host.episode(2, { notes: `${token.slice(0, 4)}<b>${token.slice(4)}</b>` }),
    // A summary is made from the first 4,000 characters, which end inside the token.
    host.episode(3, { notes: `${'<b></b>'.repeat(570)}Key: ${token}` }),
  ];
  const url = host.feed(episodes, { title: `Radio ${token}`, extra: `${about}<description>${token}</description>` });
  box.configure(url);
  await box.ok('sync');
  box.configure({ url, auth: { username: 'me', password: token } });
  const server = await serve(box);
  const { audio, more } = (await server.json('episodes.json')).episodes[2];
  const lists = ['feeds.opml', 'newest.xml', 'library.json', 'episodes.json', audio.replace(/[^/]+$/, 'feed.xml')];
  for (const link of [...lists, more, more.replace('episode.json', 'chapters.json')]) {
    const { text } = await server.get(link);
    expect(text, link).toContain('…');
    expect(text, link).not.toContain(token.slice(0, 5));
  }
  expect((await server.get(audio)).headers['content-disposition']).toContain(encodeURIComponent('For ….mp3'));
});

test('of the sidecars only transcripts are sent, and of the memory only a cover that is no link', async () => {
  const [box, host] = [new Sandbox(), await startHost()];
  const extra = `<itunes:image href="${host.file('/cover.jpg', jpeg(1)).url}"/>`;
  box.configure({ url: host.feed([host.episode(1)], { extra }), sidecars: ['metadata'], tags: false });
  await box.ok('sync');
  const server = await serve(box);
  const { image, item } = await server.channel();
  expect(await statusOf(item[0].enclosure.url.replace('.mp3', '/metadata'))).toBe(404);
  expect(await statusOf(image.url)).toBe(200);

  const memory = box.path('library/.seance/memory');
  fs.renameSync(memory, box.path('outside'));
  fs.symlinkSync(box.path('outside'), memory);
  expect(await statusOf(image.url)).toBe(404);
});
