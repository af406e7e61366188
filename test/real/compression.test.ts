import zlib from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { rss } from '../../fixtures/rss.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { subscribed } from './sandbox.ts';

describe('compression', () => {
  test('of feeds and audio is undone', async () => {
    const { box, host, episodes } = await subscribed(1);
    const sounds = soundsOf(episodes);
    const codecs = [
      ['gzip', zlib.gzipSync],
      ['deflate', zlib.deflateSync],
      ['deflate', zlib.deflateRawSync],
      ['br', zlib.brotliCompressSync],
      ['gzip, br', (bytes) => zlib.brotliCompressSync(zlib.gzipSync(bytes))],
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
