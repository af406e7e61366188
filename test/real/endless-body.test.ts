import fs from 'node:fs';
import http from 'node:http';
import { Readable } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { Driver } from '../../src/world/driver.ts';
import { ask } from '../../src/world/job.ts';
import { NodeWorld } from '../../src/world/node/world.ts';
import { listen, Sandbox } from './sandbox.ts';

function* silence() {
  for (let sent = 0; sent < 1000; sent++) yield Buffer.alloc(1 << 16);
}

test('saving a body stops soon after its limit', async () => {
  const address = await listen(http.createServer((_, response) => Readable.from(silence()).pipe(response)));
  const [world, path] = [new NodeWorld(), new Sandbox().path('part')];
  onTestFinished(() => world.close());
  const driver = new Driver(world, () => {});
  const request = { url: `http://${address}/`, headers: {}, stallMs: 0, perHost: 1, bytesPerSecond: 0 };
  const { body } = await driver.run(ask('request', request));
  await driver.run(ask('saveBody', { body, path, skip: 0, maxBytes: 1_000_000 }));
  expect(fs.statSync(path).size).toBeGreaterThan(1_000_000);
  expect(fs.statSync(path).size).toBeLessThan(4_000_000);
});
