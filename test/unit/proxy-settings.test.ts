import { expect, test } from 'vitest';
import { proxyFor } from '../../src/world/node/proxy-settings.ts';

const proxyOf = (variables, url = 'https://pod.test') => proxyFor(new URL(url), variables);

test.each([
  ['*', 'pod.test', true],
  ['pod.test', 'pod.test', true],
  ['POD.test', 'cdn.pod.test', true],
  ['.pod.test', 'pod.test', true],
  ['.pod.test', 'a.cdn.pod.test', true],
  ['pod.test.', 'pod.test', true],
  ['pod.test', 'pod.test.', true],
  ['pod.test', 'tripod.test', false],
  ['cdn.pod.test', 'pod.test', false],
  ['a.test, pod.test ,b.test', 'pod.test', true],
  ['a.test pod.test', 'pod.test', true],
  [',', 'pod.test', false],
  ['127.0.0.1', '127.0.0.1', true],
  ['127.0.0.1', '127.0.0.11', false],
  ['0.0.1', '127.0.0.1', false],
  ['127.0.0.1', 'localhost', false],
  ['127.0.0.0/8', '127.4.5.6', true],
  ['127.0.0.9/29', '127.0.0.15', true],
  ['127.0.0.8/29', '127.0.0.16', false],
  ['127.0.0.0/33', '127.0.0.1', false],
  ['127.0.0.0/8', '[::1]', false],
  ['::1', '[::1]', true],
  ['0:0::1', '[::1]', true],
  ['::/64', '[::1]', true],
  ['fd00::/8', '[::1]', false],
  ['[::1]', '[::1]', true],
  ['*.pod.test', 'cdn.pod.test', true],
  ['pod.test:8080', 'pod.test:8080', true],
  ['pod.test:8080', 'pod.test', false],
])('NO_PROXY=%s and the host %s: direct is %s', (NO_PROXY, host, isDirect) => {
  expect(proxyOf({ http_proxy: 'proxy.test:3128', NO_PROXY }, `http://${host}`) === undefined).toBe(isDirect);
});

test("a scheme's own variable outranks ALL_PROXY, and lower case outranks upper", () => {
  const variables = { ALL_PROXY: 'all', HTTPS_PROXY: 'upper', https_proxy: 'lower', http_proxy: '' };
  expect([proxyOf(variables).host, proxyOf(variables, 'http://pod.test').host]).toEqual(['lower', 'all']);
  expect(proxyOf({ HTTP_PROXY: 'plain' })).toBeUndefined();
});

test.each([
  [' proxy.test:3128/ ', { kind: 'http', host: 'proxy.test', port: 3128 }],
  ['SOCKS5H://[::1]', { kind: 'socks', host: '::1', port: 1080 }],
  ['https://me:a%40b@proxy.test', { kind: 'https', port: 443, login: { username: 'me', password: 'a@b' } }],
])('the proxy "%s" is read', (ALL_PROXY, proxy) => {
  expect(proxyOf({ ALL_PROXY })).toMatchObject(proxy);
});

test.each(['socks4://proxy.test', 'http://me:100%@proxy.test', 'http://'])('the proxy "%s" is refused', (ALL_PROXY) => {
  expect(() => proxyOf({ ALL_PROXY })).toThrow('refused');
});
