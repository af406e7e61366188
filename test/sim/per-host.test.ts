import { expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';
import { redirect, subscribed } from './subscribed.ts';

const JPEG = Buffer.from('\xff\xd8\xff\xe0 a picture', 'latin1');

/** Syncs, and gives the most requests that were open at once: to each host, and to `all` together. */
async function peaksOf(machine, latencyMs = 0) {
  const peaks = {};
  const beforeStep = ({ queue, bodies }) => {
    const requests = queue.filter(({ action }) => action.type === 'request');
    for (const request of requests) {
      request.sentMs ??= machine.nowMs;
      request.dueMs = request.sentMs + latencyMs;
    }
    const hosts = [...requests.map(({ action }) => action), ...bodies.values()].map(({ url }) => new URL(url).host);
    for (const host of ['all', ...hosts]) {
      const open = hosts.filter((each) => host === 'all' || each === host).length;
      peaks[host] = Math.max(peaks[host] ?? 0, open);
    }
  };
  expect(await machine.sync({ beforeStep })).toMatchObject({ failed: 0 });
  return peaks;
}

/** A podcast whose links start at `tracker` and end at `cdn`. */
function tracked({ host }, numbers, tracker, cdn) {
  const episodes = numbers.map((number) => {
    host.file(`/count/${number}`, '', redirect(`http://${cdn}/audio/${number}.mp3`));
    return host.episode(number, { url: `http://${tracker}/count/${number}`, body: mp3(number, 60_000) });
  });
  return host.feed(episodes, { path: `/${numbers[0]}.xml`, title: `From ${numbers[0]}` });
}

const from = (first, count) => Array.from({ length: count }, (_, index) => first + index);

test('a host gets six requests at once by default', async () => {
  const { machine } = subscribed(16);
  expect(await peaksOf(machine)).toMatchObject({ 'pod.test': 6 });
});

test('the host that counts is the one after the redirects', async () => {
  const machine = new Machine();
  const feeds = [1, 11, 21].map((first) => tracked(machine, from(first, 4), `tracker${first}.test`, 'cdn.test'));
  machine.configure(feeds, { network: { perHost: 2 } });
  expect(await peaksOf(machine)).toMatchObject({ 'cdn.test': 2 });
});

test.each([1, 2, 3])('covers on the host of the audio count too, and jam nothing (seed %i)', async (seed) => {
  const machine = new Machine({ seed });
  const episodes = from(1, 6).map((number) => {
    const cover = machine.host.file(`/${number % 3}.jpg`, JPEG);
    return machine.host.episode(number, { extra: `<itunes:image href="${cover.url}"/>` });
  });
  machine.configure(machine.host.feed(episodes), { concurrency: 2, network: { perHost: 1 } });
  expect(await peaksOf(machine)).toEqual({ all: 1, 'pod.test': 1 });
  expect(Object.values(machine.files).filter((file) => Buffer.from(file).includes(JPEG))).toHaveLength(6);
});

test('a cover that fails is not asked for again while the audio holds the only turn', async () => {
  const { machine } = subscribed(2, { extra: '<itunes:image href="/gone.jpg"/>' }, { network: { perHost: 1 } });
  expect(await machine.sync()).toMatchObject({ done: 2 });
});

test('a busy host keeps no other waiting, though their links start at one tracker', async () => {
  const machine = new Machine();
  const busy = [1, 11, 21, 31].map((first) => tracked(machine, from(first, 3), 'tracker.test', 'busy.test'));
  const other = tracked(machine, from(41, 3), 'tracker.test', 'other.test');
  machine.configure([...busy, other], { concurrency: 3, network: { perHost: 1 } });
  const { all } = await peaksOf(machine);
  const order = machine.host.asked('/audio/').map(({ path }) => path);
  // In the queue's own order, these three would be the last of fifteen.
  expect(order.findLastIndex((path) => /\/4\d/.test(path))).toBeLessThan(12);
  expect(all).toBeLessThanOrEqual(3);
});

test('`concurrency` bounds the open requests, also when jobs that stood by go on', async () => {
  const machine = new Machine();
  const cover = (number) => `<itunes:image href="${machine.host.file(`/${number}.jpg`, JPEG).url}"/>`;
  const feeds = from(1, 4).map((number) => {
    const episodes = from(number * 10, 3).map((each) =>
      machine.host.episode(each, { url: `http://cdn${number}.test/audio/${each}.mp3` }),
    );
    return machine.host.feed(episodes, { path: `/${number}.xml`, title: number, extra: cover(number) });
  });
  machine.configure(feeds, { concurrency: 3, network: { perHost: 1 } });
  expect(await peaksOf(machine)).toMatchObject({ all: 3 });
});

test('a signed redirect that expires while it waits for its host is asked for again', async () => {
  const { machine, episodes } = subscribed(2, {}, { network: { perHost: 1 } });
  const { host } = machine;
  const pass = () => host.asked('/audio/').filter(({ status }) => status === 200).length;
  for (const episode of episodes) {
    const target = episode.url;
    const answer = () => redirect(`${target}?pass=${pass()}`);
    episode.url = host.file(`/${episode.guid}`, '', { answer }).url.replace('pod.', `${episode.guid}.`);
    episode.answer = (request) => (request.target.endsWith(`=${pass()}`) ? undefined : { status: 403 });
  }
  host.feed(episodes);
  // Slow replies let both redirects arrive before the first audio does.
  await peaksOf(machine, 5000);
  expect(soundsIn(machine.files)).toEqual(soundsOf(episodes));
  expect([host.asked('/audio/').map(({ status }) => status), host.asked('/feed').length]).toEqual([[200, 403, 200], 1]);
});

test.each([
  ['all at once, but for perHost', {}, { all: 36, 'feeds0.test': 6 }],
  ['as `concurrency` says, if it is set', { concurrency: 4 }, { all: 4 }],
])('feeds are checked %s', async (_, settings, peaks) => {
  const machine = new Machine();
  const feedAt = (index) =>
    machine.host.feed([], { path: `/${index}.xml`, title: index }).replace('pod', `feeds${Math.floor(index / 8)}`);
  machine.configure(from(0, 48).map(feedAt), settings);
  expect(await peaksOf(machine, 5000)).toMatchObject(peaks);
});
