import type { Dispatcher } from 'undici';
// The package's index would also load fetch, WebSocket, caches and mocks.
import Agent from 'undici/lib/dispatcher/agent.js';
import { refuse } from '../../failure/failure.js';

function proxyFrom(...names: string[]): string {
  const name = names.flatMap((each) => [each, each.toUpperCase()]).find((each) => process.env[each]);
  const value = name && process.env[name]?.trim();
  if (!value) return '';
  // curl takes a proxy with no scheme, so people have them; undici does not.
  const url = /^[a-z][\w+]*:\/\//i.test(value) ? value.replace(/^socks5h:/i, 'socks5:') : `http://${value}`;
  if (!/^(https?|socks5?):$/.test(URL.parse(url)?.protocol ?? '') || /%(?![\da-f]{2})/i.test(url)) {
    throw refuse(
      `${name} is not a proxy address`,
      'Write it like http://proxy.example.org:3128, with any % as %25, or unset it.',
    );
  }
  return url;
}

export async function createAgent(connectTimeout: number): Promise<Dispatcher> {
  const options = { connectTimeout, maxHeaderSize: 1 << 17 };
  const [httpProxy, httpsProxy] = [proxyFrom('http_proxy', 'all_proxy'), proxyFrom('https_proxy', 'all_proxy')];
  if (!httpProxy && !httpsProxy) return new Agent(options);
  const { default: ProxyAgent } = await import('undici/lib/dispatcher/env-http-proxy-agent.js');
  return new ProxyAgent({ ...options, httpProxy, httpsProxy, proxyTunnel: false });
}
