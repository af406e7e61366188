import { type Dispatcher, EnvHttpProxyAgent } from 'undici';
import { refuse } from '../../failure/failure.js';

function proxyFrom(...names: string[]): string {
  const name = names.flatMap((each) => [each, each.toUpperCase()]).find((each) => process.env[each]);
  const value = name && process.env[name]?.trim();
  if (!value) return '';
  // curl takes a proxy with no scheme, so people have them; undici does not.
  const url = /^[a-z][\w+]*:\/\//i.test(value) ? value : `http://${value}`;
  if (!/^(https?|socks5?):$/.test(URL.parse(url)?.protocol ?? '')) {
    throw refuse(`${name} is not a proxy address`, 'Write it like http://proxy.example.org:3128, or unset it.');
  }
  return url;
}

export function createAgent(connectTimeoutMs: number): Dispatcher {
  return new EnvHttpProxyAgent({
    httpProxy: proxyFrom('http_proxy', 'all_proxy'),
    httpsProxy: proxyFrom('https_proxy', 'all_proxy'),
    proxyTunnel: false,
    connectTimeout: connectTimeoutMs,
    maxHeaderSize: 1 << 17,
  });
}
