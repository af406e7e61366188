import type { IncomingMessage } from 'node:http';
import { networkInterfaces } from 'node:os';
import { refuse } from '../failure/failure.js';

const HOST_AND_PORT = /^([\w.-]{1,253}|\[[\da-f:.]{2,45}\])(:\d{1,5})?$/i;

function originAt(host: string, port: number): string {
  // A socket that takes both families writes an IPv4 address as ::ffff:1.2.3.4, and a URL has no room for a zone.
  const name = host.replace(/^::ffff:(?=\d+\.)|%.*/gi, '');
  return `http://${name.includes(':') ? `[${name}]` : name}:${port}`;
}

/** The origin that the client asked for. A Host header that is no host gives way to the socket's own address. */
export function originOf({ headers: { host = '' }, socket }: IncomingMessage): string {
  const asked = HOST_AND_PORT.test(host) ? URL.parse(`http://${host}`) : null;
  return asked?.origin ?? originAt(socket.localAddress ?? 'localhost', socket.localPort ?? 80);
}

/** The value of --url, with no final slash. */
export function parsePublicUrl(written: string): string {
  const url = URL.parse(written.trim());
  const advice = 'Give the address that your proxy answers at, such as https://example.org/podcasts.';
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:')
    throw refuse('--url does not start with http:// or https://', advice);
  if (url.search || url.hash || url.username || url.password)
    throw refuse('--url cannot have a login, a query or a fragment', advice);
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** The origins that a server bound to this address answers at, this machine's own first. */
export function originsFor(address: string, port: number): string[] {
  if (address !== '0.0.0.0' && address !== '::') return [originAt(address, port)];
  const outward = Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ internal, family, scopeid }) => !internal && !scopeid && (family === 'IPv4' || address === '::'));
  return ['127.0.0.1', ...outward.map((each) => each.address)].map((host) => originAt(host, port));
}

export function isLoopback(address: string): boolean {
  return address === '::1' || address.startsWith('127.');
}
