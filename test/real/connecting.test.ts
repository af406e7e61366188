import dns from 'node:dns';
import https from 'node:https';
import net from 'node:net';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { lineFailure } from '../../src/world/node/line-errors.ts';
import { firstToConnect } from '../../src/world/node/tcp.ts';
import { selfSigned } from './certificate.ts';
import { fetchText, rawHost, silentHost } from './fetching.ts';
import { listen, Sandbox, startHost, until } from './sandbox.ts';

function answerLookups(answer) {
  const lookup = vi.spyOn(dns, 'lookup').mockImplementation((_host, _options, done) => answer(done));
  onTestFinished(() => lookup.mockRestore());
}

describe('a host with several addresses', () => {
  /** Sockets that connect or fail when the test says so. */
  function racing(addresses) {
    const sockets = [];
    const open = () => sockets[sockets.push(new net.Socket()) - 1];
    return { sockets, winner: firstToConnect(addresses, open, new AbortController().signal) };
  }

  test('is reached over a slow IPv4 line, after IPv6 was tried and failed', async () => {
    const { sockets, winner } = racing(['four', 'six']);
    await until(() => sockets.length === 2);
    sockets[1].emit('error', new Error('no route'));
    expect(sockets[0].destroyed).toBe(false);
    sockets[0].emit('connect');
    expect(await winner).toBe(sockets[0]);
  });

  test('is reached at the second while the first is silent, which is then dropped', async () => {
    const { sockets, winner } = racing(['six', 'four']);
    await until(() => sockets.length === 2);
    sockets[1].emit('connect');
    expect(await winner).toBe(sockets[1]);
    expect(sockets.map(({ destroyed }) => destroyed)).toEqual([true, false]);
  });

  test('is reached at the one that listens', async () => {
    const host = await startHost();
    answerLookups((done) =>
      done(
        null,
        ['127.0.0.2', '127.0.0.1'].map((address) => ({ address, family: 4 })),
      ),
    );
    const url = host.file('/a', 'words').url.replace('127.0.0.1', 'localhost');
    expect(await fetchText(url, { stallMs: 60_000 })).toMatchObject({ text: 'words' });
  });
});

describe('stallTimeout ends', () => {
  const stallMs = 300;

  test('a lookup', async () => {
    answerLookups(() => {});
    expect((await fetchText('http://silent.localhost/', { stallMs })).message).toContain('does not answer');
  });

  test('a TLS handshake', async () => {
    expect((await fetchText(`https://${await silentHost()}/`, { stallMs })).message).toContain('does not answer');
  });

  test('a wait for the reply', async () => {
    expect(await fetchText(`http://${await silentHost()}/`, { stallMs })).toMatchObject({ transient: true });
  });
});

test('a signal ends a handshake, however long stallTimeout is', async () => {
  const [box, server] = [new Sandbox(), net.createServer()];
  box.configure(`https://${await listen(server)}/feed.xml`, { network: { stallTimeout: '100d' } });
  const run = box.run('sync');
  server.on('connection', () => run.child.kill('SIGINT'));
  expect((await run).status).toBe(130);
});

describe('a failure that no retry mends is named:', () => {
  const lasting = (words) => ({ transient: false, message: expect.stringContaining(words) });

  test('old TLS', async () => {
    const old = { minVersion: 'TLSv1', maxVersion: 'TLSv1.1', ciphers: 'DEFAULT@SECLEVEL=0' };
    const address = await listen(https.createServer({ ...selfSigned(), ...old }));
    expect(await fetchText(`https://${address}/`)).toMatchObject(lasting('older than 1.2'));
  });

  test('plain http on an https address', async () => {
    const address = await rawHost('HTTP/1.1 400 Bad Request\r\n\r\n');
    expect(await fetchText(`https://${address}/`)).toMatchObject(lasting('does not speak https'));
  });

  test('a header that cannot be sent', async () => {
    const problem = await fetchText(`http://${await silentHost()}/`, { headers: { 'x-key': 'hush\nhush' } });
    expect(problem).toMatchObject(lasting('The x-key header'));
    expect(JSON.stringify(problem)).not.toContain('hush');
  });

  test('a bug, without its words', () => {
    const failure = lineFailure(new TypeError('bad value "hush"'), 'http://pod.test/');
    expect(failure).toEqual({ kind: 'bug', detail: 'TypeError in a request' });
  });
});
