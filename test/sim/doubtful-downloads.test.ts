import { expect, onTestFinished, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { LIMITS } from '../../src/limits.ts';
import { subscribed } from './subscribed.ts';

const body = mp3(1, 40_000);
const unframed = (headers) => ({ body, answer: () => ({ body, headers }) });

test.each([
  [2_000_000, [expect.stringMatching(/sent 40.* where the feed says 2/)]],
  [60_000, []],
  [1, []],
  [undefined, []],
])('40 kB where the feed says %s bytes is kept, with a warning if that is far more', async (length, warnings) => {
  const { machine } = subscribed(1, { body, length });
  expect(await machine.sync()).toMatchObject({ done: 1 });
  expect(machine.warnings).toEqual(warnings);
});

test.each([
  ['no length', unframed({ 'icy-name': 'Live' })],
  ['a made-up length', { body, length: 0, headers: { 'icy-br': '128' } }],
  ['titles between its frames', { body, headers: { 'icy-metaint': '8192' } }],
])('a live stream with %s is refused at once', async (_, fields) => {
  const { machine } = subscribed(1, fields);
  await machine.sync();
  expect(machine.problems).toMatchObject([{ kind: 'live-stream', transient: false }]);
  expect([machine.paths, machine.host.sent()]).toEqual([[], 0]);
});

test("a radio server's file of the promised size is no stream", async () => {
  const { machine } = subscribed(1, { body, headers: { 'icy-name': 'Archive' } });
  expect(await machine.sync()).toMatchObject({ done: 1 });
});

test('a body with no length is dropped at the limit, and one with a length is not', async () => {
  const { unstatedBodyBytes } = LIMITS;
  onTestFinished(() => void Object.assign(LIMITS, { unstatedBodyBytes }));
  LIMITS.unstatedBodyBytes = 30_000;
  const { machine } = subscribed(1, unframed({ 'transfer-encoding': 'chunked' }));
  await machine.sync();
  expect(machine.problems).toMatchObject([{ kind: 'endless', transient: false }]);
  expect([machine.paths, Buffer.concat(machine.workFiles).length]).toEqual([[], 0]);
  expect(await subscribed(1, { body }).machine.sync()).toMatchObject({ done: 1 });
});

test('status 203 is a success', async () => {
  const { machine } = subscribed(1, { body, answer: () => ({ status: 203, body }) });
  expect(await machine.sync()).toMatchObject({ done: 1 });
});

test('an HLS body is named as a stream, with no advice to log in or wait', async () => {
  const { machine } = subscribed(1, { body: Buffer.from('#EXTM3U\n#EXT-X-VERSION:3\n#EXTINF:10,\n0.ts\n') });
  await machine.sync();
  expect(machine.problems).toMatchObject([{ message: expect.stringContaining('stream'), transient: false }]);
  expect(machine.problems[0].advice).not.toMatch(/login|later/);
});
