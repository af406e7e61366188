import { describe, expect, test } from 'vitest';
import { Machine } from './machine.ts';

const NO_RETRIES = { network: { retries: 0 } };

async function halfway() {
  const machine = new Machine();
  const episodes = machine.host.episodes(1, { cutAfter: 9000 });
  const url = machine.host.feed(episodes);
  machine.configure(url, NO_RETRIES);
  await machine.sync();
  expect(machine.workFiles).toHaveLength(1);
  return { machine, url, episodes };
}

describe('a partial download is kept', () => {
  test('while its feed is empty', async () => {
    const { machine } = await halfway();
    machine.host.feed([]);
    await machine.sync();
    expect(machine.workFiles).toHaveLength(1);
  });

  test('while its podcast is paused', async () => {
    const { machine, url } = await halfway();
    machine.configure({ url, paused: true });
    expect(await machine.sync()).toMatchObject({ failed: 0 });
    expect(machine.workFiles).toHaveLength(1);
  });

  test('while its podcast may have moved to an address that cannot be read yet', async () => {
    const { machine, episodes } = await halfway();
    machine.configure(machine.host.feed(episodes, { path: '/moved.xml', status: 404 }), NO_RETRIES);
    await machine.sync();
    expect(machine.workFiles).toHaveLength(1);
  });
});
