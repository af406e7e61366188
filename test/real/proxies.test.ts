import net from 'node:net';
import { describe, expect, test } from 'vitest';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { selfSigned } from './certificate.ts';
import { fetchText, rawHost, silentHost } from './fetching.ts';
import { httpProxy, socksProxy } from './proxies.ts';
import { listen, Sandbox, startHost } from './sandbox.ts';

const LOGIN = 'zoë:p@ss/%:word';
const LOGIN_IN_URL = 'zo%C3%AB:p%40ss%2F%25%3Aword@';
const tls = selfSigned();

const ROUTES = [
  ['no proxy', () => undefined],
  ['an HTTP proxy', httpProxy],
  ['an HTTP proxy over TLS', (options) => httpProxy({ ...options, tls })],
  ['a SOCKS proxy', socksProxy],
];

describe.each(ROUTES)('with %s', (_, startProxy) => {
  test.each([
    ['without logins', undefined],
    ['with a login for each', LOGIN],
  ])('podcasts on http and on https arrive, %s', async (_, login) => {
    const [box, proxy] = [new Sandbox(), await startProxy({ login })];
    const hosts = [await startHost(), await startHost(tls)];
    const episodes = hosts.map((host, index) => host.episode(index + 1));
    const auth = login && { username: 'ada', password: 'for-the-host' };
    box.configure(hosts.map((host, index) => ({ url: host.feed([episodes[index]], { title: index }), auth })));
    box.write('ca.pem', tls.cert);
    box.env.NODE_EXTRA_CA_CERTS = box.path('ca.pem');
    if (proxy) box.env.ALL_PROXY = `${proxy.scheme}://${login ? LOGIN_IN_URL : ''}${proxy.address}`;
    await box.ok('sync');
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
    if (proxy) expect(new Set(proxy.asked)).toEqual(new Set(hosts.map(({ origin }) => new URL(origin).host)));
    for (const { headers } of hosts.flatMap(({ requests }) => requests)) {
      expect(headers.authorization).toBe(auth && `Basic ${btoa('ada:for-the-host')}`);
      expect(headers).not.toHaveProperty('proxy-authorization');
    }
  });
});

describe.each([
  ['an HTTP proxy', httpProxy],
  ['a SOCKS proxy', socksProxy],
])('%s', (_, startProxy) => {
  const through = ({ scheme, address }, login = '') => ({ env: { ALL_PROXY: `${scheme}://${login}${address}` } });

  test.each(['http', 'https'])('that refuses a login for %s is named, and the password is not', async (scheme) => {
    const proxy = await startProxy({ login: LOGIN });
    const url = `${scheme}://${await silentHost()}/`;
    const [without, wrong] = [await fetchText(url, through(proxy)), await fetchText(url, through(proxy, 'me:xyzzy@'))];
    expect(without).toMatchObject({ transient: false, message: expect.stringContaining('ALL_PROXY wants a login') });
    expect(wrong).toMatchObject({ transient: false, message: expect.stringContaining('refuses the login') });
    expect(JSON.stringify(wrong)).not.toContain('xyzzy');
  });

  test('is given the name of the host to look up', async () => {
    const [proxy, host] = [await startProxy(), await startHost()];
    const url = host.file('/a', 'words').url.replace('127.0.0.1', 'localhost');
    expect(await fetchText(url, through(proxy))).toMatchObject({ text: 'words' });
    expect(proxy.asked).toEqual([new URL(url).host]);
  });

  test("does not excuse the host's certificate", async () => {
    const problem = await fetchText(`${(await startHost(tls)).origin}/`, through(await startProxy()));
    expect(problem.kind).toBe('certificate');
  });

  test('is bound by stallTimeout, as is a handshake behind it', async () => {
    const [proxy, address] = [await startProxy(), await silentHost()];
    const stalled = (via) => fetchText(`https://${address}/`, { ...through(via), stallMs: 500 });
    expect((await stalled({ ...proxy, address })).message).toContain('the proxy in ALL_PROXY does not answer');
    expect((await stalled(proxy)).message).toContain('does not answer');
  });
});

test.each([
  ['forbids the host', () => httpProxy({ answer: 'HTTP/1.1 403 No\r\n\r\n' }), 'answered 403', false],
  ['cannot reach the host', () => httpProxy({ answer: 'HTTP/1.1 502 No\n\n' }), 'answered 502', true],
  ['is no HTTP proxy', () => httpProxy({ answer: 'SSH-2.0-x\r\n' }), 'does not speak HTTP', false],
  ['forbids the host by SOCKS', () => socksProxy({ answer: 2 }), 'answered NotAllowed', false],
  ['cannot reach it by SOCKS', () => socksProxy({ answer: 4 }), 'answered HostUnreachable', true],
  ['is no SOCKS proxy', async () => ({ scheme: 'socks5h', address: await rawHost('HTTP/1.1 400') }), 'SOCKS5', false],
  ['hangs up', async () => ({ scheme: 'http', address: await rawHost() }), 'hung up', true],
  ['is not trusted', () => httpProxy({ tls }), 'self-signed', false],
  [
    'is not running',
    async () => {
      const server = net.createServer();
      const address = await listen(server);
      server.close();
      return { scheme: 'http', address };
    },
    'connection refused',
    true,
  ],
])('a proxy that %s is named as the cause', async (_, startProxy, cause, transient) => {
  const { scheme, address } = await startProxy();
  const problem = await fetchText(`https://${await silentHost()}/`, { env: { https_proxy: `${scheme}://${address}` } });
  expect(problem).toMatchObject({ transient, message: expect.stringMatching(`the proxy in https_proxy .*${cause}`) });
});
