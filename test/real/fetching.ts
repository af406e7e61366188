import { once } from 'node:events';
import net from 'node:net';
import { onTestFinished, vi } from 'vitest';
import { explain } from '../../src/failure/explain.ts';
import { Hosts } from '../../src/net/hosts.ts';
import { get, readReply } from '../../src/net/request.ts';
import { retrying } from '../../src/net/retry.ts';
import { Driver } from '../../src/world/driver.ts';
import { attempt } from '../../src/world/job.ts';
import { NodeWorld } from '../../src/world/node/world.ts';
import { listen } from './sandbox.ts';

/** One GET through the real World, in this process: the body's text and the headers, or the problem. */
export async function fetchText(url, { env = {}, headers = {}, ...settings } = {}) {
  for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const world = new NodeWorld();
  onTestFinished(() => {
    vi.unstubAllEnvs();
    return world.close();
  });
  const network = { retries: 0, perHost: 6, stallMs: 0, bytesPerSecond: 0, ...settings };
  const client = { podcast: { userAgent: 'Tester', secrets: [] }, network, hosts: new Hosts() };
  function* read(reply) {
    const bytes = yield* readReply(reply, 1 << 26, 'It');
    return { text: Buffer.from(bytes).toString('latin1'), headers: reply.headers };
  }
  const job = attempt(retrying(client, () => get(client, url, headers, read)));
  const { value, failure } = await new Driver(world, () => {}).run(job);
  return value ?? explain(failure);
}

/** A host that answers anything with these bytes, and hangs up. Pieces go out one by one. */
export function rawHost(...pieces) {
  async function answer(socket) {
    await once(socket.setNoDelay(), 'data');
    for (const piece of pieces) await new Promise((sent) => socket.write(piece, 'latin1', () => setImmediate(sent)));
    socket.end();
  }
  return listen(net.createServer((socket) => answer(socket).catch(() => {})));
}

export function silentHost() {
  return listen(net.createServer());
}
