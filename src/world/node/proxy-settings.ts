import { BlockList, isIP } from 'node:net';
import { refuse } from '../../failure/failure.js';
import { decodeEscapes } from '../../text/url.js';

type Variables = Readonly<Record<string, string | undefined>>;

/** One end of a TCP connection. An IPv6 host has no brackets. */
export interface Address {
  host: string;
  port: number;
}

export interface ProxyServer extends Address {
  kind: 'http' | 'https' | 'socks';
  login: { username: string; password: string } | undefined;
  /** The variable that names it, for messages. Its value may hold a password. */
  variable: string;
}

const KINDS: Record<string, ProxyServer['kind']> = {
  'http:': 'http',
  'https:': 'https',
  'socks:': 'socks',
  'socks5:': 'socks',
  'socks5h:': 'socks',
};
const DEFAULT_PORTS: Record<string, number> = { 'http:': 80, 'https:': 443 };
const SOCKS_PORT = 1080;

function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}

export function addressOf({ hostname, port, protocol }: Pick<URL, 'hostname' | 'port' | 'protocol'>): Address {
  return { host: withoutBrackets(hostname), port: Number(port) || (DEFAULT_PORTS[protocol] ?? SOCKS_PORT) };
}

/** The first of these variables that is set. Lower case wins, as in curl. */
function firstSet(variables: Variables, ...names: string[]): { name: string; value: string } | undefined {
  return names
    .flatMap((name) => [name, name.toUpperCase()])
    .map((name) => ({ name, value: variables[name]?.trim() ?? '' }))
    .find(({ value }) => value !== '');
}

function parseProxy(variable: string, value: string): ProxyServer {
  const url = URL.parse(/^[a-z][\w+]*:\/\//i.test(value) ? value : `http://${value}`);
  const kind = url && KINDS[url.protocol];
  if (!url?.hostname || !kind || /%(?![\da-f]{2})/i.test(value)) {
    throw refuse(
      `${variable} is not the address of an HTTP or SOCKS5 proxy`,
      'Write it like http://proxy.example.org:3128 or socks5://localhost:1080, with any % as %25, or unset it.',
    );
  }
  const login = { username: decodeEscapes(url.username), password: decodeEscapes(url.password) };
  return { ...addressOf(url), kind, login: login.username || login.password ? login : undefined, variable };
}

/** `range` is an address, with or without a prefix length. */
function isInRange(address: string, range: string): boolean {
  const [first = '', prefix] = range.split('/');
  const version = isIP(first);
  const [family, allBits] = version === 6 ? (['ipv6', 128] as const) : (['ipv4', 32] as const);
  const bits = prefix === undefined ? allBits : Number.parseInt(prefix, 10);
  if (version !== isIP(address) || !(bits >= 0 && bits <= allBits)) return false;
  const subnet = new BlockList();
  subnet.addSubnet(first, bits, family);
  return subnet.check(address, family);
}

/** Whether an entry of NO_PROXY covers the target. Beyond what curl takes, it may have `*.` or a port. */
function covers(entry: string, { host, port }: Address): boolean {
  const [, name = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (onlyPort && Number(onlyPort) !== port) return false;
  if (name === '*') return true;
  if (isIP(host)) return isInRange(host, withoutBrackets(name));
  const domain = name.replace(/^\*?\.|\.$/g, '');
  return domain !== '' && `.${host.replace(/\.$/, '')}`.endsWith(`.${domain}`);
}

/** The proxy that the environment names for this origin, if any. */
export function proxyFor(origin: URL, variables: Variables): ProxyServer | undefined {
  const setting = firstSet(variables, origin.protocol === 'https:' ? 'https_proxy' : 'http_proxy', 'all_proxy');
  if (!setting) return undefined;
  const exceptions = firstSet(variables, 'no_proxy')?.value.toLowerCase() ?? '';
  const isExcepted = exceptions.split(/[\s,]+/).some((entry) => covers(entry, addressOf(origin)));
  return isExcepted ? undefined : parseProxy(setting.name, setting.value);
}
