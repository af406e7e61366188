import { describe, expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { subscribed } from './sandbox.ts';

const NO_RETRIES = { network: { retries: 0 } };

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
