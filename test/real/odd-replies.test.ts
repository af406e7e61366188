import { randomBytes } from 'node:crypto';
import zlib from 'node:zlib';
import { expect, test } from 'vitest';
import { fetchText, rawHost } from './fetching.ts';
import { BENT, BROKEN } from './odd-replies.ts';
import { subscribed } from './sandbox.ts';

// A fault in the chunks shows only once the body is under way, so it costs a retry.
const fetchRaw = async (...pieces) => fetchText(`http://${await rawHost(...pieces)}/`, { retries: 1 });

test.each(Object.entries(BENT))('a reply with %s is taken, whole or byte by byte', async (_, reply) => {
  expect(await fetchRaw(reply)).toMatchObject({ text: 'hello' });
  expect(await fetchRaw(...reply)).toMatchObject({ text: 'hello' });
});

test.each(Object.entries(BROKEN))('a reply with %s is refused by name', async (_, [reply, words, transient]) => {
  expect(await fetchRaw(reply)).toMatchObject({ transient, message: expect.stringContaining(words) });
});

test('mending keeps what the headers say', async () => {
  const { headers } = await fetchRaw('HTTP/1.1 200 OK\nETag : "a\xe9"\nX-Note: one\n two\nContent-Length: 0\n\n');
  expect(headers).toMatchObject({ etag: '"a\xe9"', 'x-note': 'one two', 'content-length': '0' });
});

test('a long body comes whole through mending and gzip', async () => {
  const body = randomBytes(5_000_000);
  const { text } = await fetchRaw('HTTP/1.1 200 OK\nContent-Encoding: gzip\n\n', zlib.gzipSync(body), 'the end');
  expect(body.equals(Buffer.from(text, 'latin1'))).toBe(true);
});

test('"ICY 200 OK" is a live stream', async () => {
  const { box, host, episodes } = await subscribed(1);
  host.feed([{ ...episodes[0], url: `http://${await rawHost('ICY 200 OK\r\n\r\n', episodes[0].body)}/live.mp3` }]);
  expect(await box.fails('sync')).toContain('live stream');
  expect(box.files).toEqual({});
});
