import { isIPv6, type Socket } from 'node:net';
import { basicAuthorization } from '../../text/url.js';
import type { Headers } from '../http-protocol.js';
import { LineError } from './line-errors.js';
import type { Address, ProxyServer } from './proxy-settings.js';

// Asks a proxy, over an open socket, to connect that socket to a host.

const MAX_ANSWER_CHARS = 1 << 16;
/** Node fires a longer timer at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function nameOf({ variable }: ProxyServer): string {
  return `the proxy in ${variable}`;
}

export function loginHeaders({ login }: ProxyServer): Headers {
  return login ? { 'proxy-authorization': basicAuthorization(login.username, login.password) } : {};
}

export function loginRefusal(proxy: ProxyServer): LineError {
  return new LineError('proxy', `${nameOf(proxy)} ${proxy.login ? 'refuses the login' : 'wants a login'}`);
}

/** The status of the proxy's answer, or nothing if it is not HTTP. */
function readStatus(socket: Socket, proxy: ProxyServer): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    let answer = '';
    const read = () => {
      answer += socket.read()?.toString('latin1') ?? '';
      const mayBeHttp = 'HTTP/'.startsWith(answer.slice(0, 5)) && answer.length < MAX_ANSWER_CHARS;
      if (mayBeHttp && !/\n\r?\n/.test(answer)) return;
      socket.off('readable', read);
      resolve(Number(/^HTTP\/\S+ +(\d{3})/.exec(answer)?.[1]) || undefined);
    };
    socket.on('readable', read).once('close', () => reject(new LineError('unreachable', `${nameOf(proxy)} hung up`)));
  });
}

export async function tunnelByHttp(socket: Socket, proxy: ProxyServer, { host, port }: Address): Promise<void> {
  const target = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const headers = Object.entries({ host: target, ...loginHeaders(proxy) }).map(([name, value]) => `${name}: ${value}`);
  socket.write([`CONNECT ${target} HTTP/1.1`, ...headers, '', ''].join('\r\n'));
  const status = await readStatus(socket, proxy);
  if (status === undefined) throw new LineError('proxy', `${nameOf(proxy)} does not speak HTTP`);
  if (status === 407) throw loginRefusal(proxy);
  const mayPass = status >= 500 || status === 408 || status === 429;
  if (status >= 300) throw new LineError(mayPass ? 'unreachable' : 'proxy', `${nameOf(proxy)} answered ${status}`);
}

/** The `socks` package tells its errors apart by their words alone. */
function socksError(message: string, proxy: ProxyServer): LineError {
  if (/authentication/i.test(message)) return loginRefusal(proxy);
  if (/initial handshake/.test(message)) return new LineError('proxy', `${nameOf(proxy)} does not speak SOCKS5`);
  const reason = /rejected connection - (\w+)/.exec(message)?.[1];
  if (!reason) return new LineError('unreachable', `${nameOf(proxy)} hung up`);
  const mayPass = !/NotAllowed|NotSupported/.test(reason);
  return new LineError(mayPass ? 'unreachable' : 'proxy', `${nameOf(proxy)} answered ${reason}`);
}

/** The proxy looks the name up, so that no query leaves this machine. */
export async function tunnelBySocks(socket: Socket, proxy: ProxyServer, destination: Address): Promise<void> {
  const { SocksClient } = await import('socks');
  const { host, port, login } = proxy;
  if (socket.destroyed) throw socksError('', proxy);
  await SocksClient.createConnection({
    command: 'connect',
    destination,
    existing_socket: socket,
    proxy: { type: 5, host, port, userId: login?.username, password: login?.password },
    // The package cannot do without a time limit of its own. The caller's is the one that counts.
    timeout: LONGEST_TIMER_MS,
  }).catch((error: Error) => {
    throw socksError(error.message, proxy);
  });
}
