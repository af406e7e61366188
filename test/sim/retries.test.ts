import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { Machine } from './machine.ts';
import { subscribed } from './subscribed.ts';

const retries = (machine) => machine.events.filter(({ reason }) => reason === 'retry');

describe('retries', () => {
  test('back off, up to the budget', async () => {
    const { machine } = subscribed(1, { status: 500 });
    await machine.sync();
    const waits = retries(machine).map(({ ms }) => ms);
    expect(waits).toHaveLength(5);
    expect(waits).toEqual(waits.toSorted((a, b) => a - b));
    expect(machine.problems).toMatchObject([{ kind: 'http', transient: true }]);
  });

  test('are refilled by progress, but not by a host that starts over each time', async () => {
    const resuming = subscribed(1, { body: mp3(1, 100_000), cutAfter: 9000 }, { network: { retries: 1 } });
    expect(await resuming.machine.sync()).toMatchObject({ done: 1 });
    const restarting = subscribed(1, { cutAfter: 9000, ranges: false });
    expect(await restarting.machine.sync()).toMatchObject({ failed: 1 });
    expect(restarting.machine.host.asked('/audio/')).toHaveLength(6);
  });

  test.each([
    ['the network down', (machine) => Object.assign(machine, { isOffline: true })],
    [
      'a host that fails everything',
      (_machine, episodes) => episodes.map((episode) => Object.assign(episode, { status: 502 })),
    ],
  ])('are not repeated for each of a hundred episodes, with %s', async (_, breakDown) => {
    const { machine, episodes } = subscribed(100);
    const plan = await machine.plan();
    breakDown(machine, episodes);
    expect(await machine.apply(plan)).toMatchObject({ failed: 100 });
    expect(retries(machine).length).toBeLessThan(60);
  });

  test('stop across hosts too, once several cannot be reached', async () => {
    const { machine, episodes } = subscribed(100);
    machine.host.feed(episodes.map((episode, index) => ({ ...episode, url: `http://cdn${index}.test/a.mp3` })));
    const plan = await machine.plan();
    machine.isOffline = true;
    expect(await machine.apply(plan)).toMatchObject({ failed: 100 });
    expect(retries(machine).length).toBeLessThan(60);
  });
});

describe('Retry-After', () => {
  test('pauses that host, and no other', async () => {
    const machine = new Machine();
    const asked = [];
    const answer = ({ path }) =>
      asked.push([path, machine.nowMs]) === 1 ? { status: 429, headers: { 'retry-after': '120' } } : undefined;
    const busy = machine.host.episodes(4, { answer });
    const other = machine.host.episode(5, {
      date: '1 Jan 2020 10:00 GMT',
      answer,
      url: 'http://other.test/audio/5.mp3',
    });
    // A slow failure holds the second slot until the pause is known.
    const slow = machine.host.episode(6, {
      date: '4 Mar 2024 13:00 GMT',
      url: 'http://slow.test/audio/6.mp3',
      status: 500,
    });
    machine.configure(machine.host.feed([...busy, other, slow]), { concurrency: 2, network: { retries: 2 } });
    expect(await machine.sync()).toMatchObject({ done: 5 });
    const early = asked.slice(1).filter(([, atMs]) => atMs < asked[0][1] + 120_000);
    expect(early.map(([path]) => path)).toEqual(['/audio/5.mp3']);
  });

  test.each(['Sat, 01 Jun 2024 00:02:00 GMT', 'Saturday, 01-Jun-24 00:02:00 GMT', 'Sat Jun  1 00:02:00 2024'])(
    'as the date %s is in GMT',
    async (date) => {
      vi.stubEnv('TZ', 'America/New_York');
      onTestFinished(() => vi.unstubAllEnvs());
      let asked = 0;
      const answer = () => (asked++ === 0 ? { status: 503, headers: { 'retry-after': date } } : undefined);
      const { machine } = subscribed(1, { answer });
      expect(await machine.sync()).toMatchObject({ done: 1 });
      expect(retries(machine).map(({ ms }) => Math.round(ms / 10_000) * 10)).toEqual([120]);
    },
  );

  test('for a cover holds up no audio', async () => {
    const { machine, episodes } = subscribed(20);
    machine.host.file('/cover.jpg', '', { status: 503, headers: { 'retry-after': '300' } });
    machine.host.feed(episodes, { extra: '<itunes:image href="/cover.jpg"/>' });
    expect(await machine.sync()).toMatchObject({ done: 20, failed: 0 });
    expect([machine.host.asked('/cover').length, retries(machine)]).toEqual([1, []]);
  });

  test('that is very long gives up for this run', async () => {
    const { machine } = subscribed(20, { status: 503, headers: { 'retry-after': '7200' } }, { concurrency: 1 });
    expect(await machine.sync()).toMatchObject({ failed: 20 });
    expect(machine.host.asked('/audio/')).toHaveLength(1);
    expect(machine.problems[19].message).toContain('2h00m');
  });
});
