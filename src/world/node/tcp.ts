import dns from 'node:dns';
import { once } from 'node:events';
import net from 'node:net';
import type { Address } from './proxy-settings.js';

/** How long one address is tried alone before the next joins it (RFC 8305). */
const HEAD_START_MS = 250;
const KEEP_ALIVE_MS = 60_000;

const lookups = new Map<string, Promise<string[]>>();

/** Takes IPv4 and IPv6 in turn, so that a family that does not work costs one head start. */
function alternate(found: dns.LookupAddress[]): string[] {
  const first = found.filter(({ family }) => family === found[0]?.family);
  const others = found.filter(({ family }) => family !== found[0]?.family);
  return found.flatMap((_, index) => [first[index], others[index]]).flatMap((each) => each?.address ?? []);
}

/** Node runs few lookups at once, so connections that start together share one. */
function lookUp(host: string): Promise<string[]> {
  const hints = process.platform === 'win32' ? 0 : dns.ADDRCONFIG;
  const lookup =
    lookups.get(host) ??
    new Promise<string[]>((resolve, reject) => {
      dns.lookup(host, { all: true, hints }, (error, found) => (error ? reject(error) : resolve(alternate(found))));
    }).finally(() => lookups.delete(host));
  lookups.set(host, lookup);
  return lookup;
}

/**
 * The first socket to connect. Node's own `autoSelectFamily` gives an address up when it starts on the next, so that
 * a slow line never connects. Here every attempt goes on until one wins.
 */
export function firstToConnect(
  addresses: string[],
  open: (address: string) => net.Socket,
  signal: AbortSignal,
): Promise<net.Socket> {
  return new Promise((resolve, reject) => {
    const untried = [...addresses];
    const trying = new Set<net.Socket>();
    const errors: unknown[] = [];
    let timer: NodeJS.Timeout | undefined;
    const stop = () => {
      clearTimeout(timer);
      for (const socket of trying) socket.destroy();
      signal.removeEventListener('abort', abort);
    };
    const abort = () => {
      stop();
      reject(signal.reason);
    };
    const tryNext = () => {
      clearTimeout(timer);
      const address = untried.shift();
      if (address === undefined) {
        if (trying.size === 0) reject(new AggregateError(errors));
        return;
      }
      const socket = open(address);
      trying.add(socket);
      if (untried.length > 0) timer = setTimeout(tryNext, HEAD_START_MS);
      once(socket, 'connect').then(
        () => {
          trying.delete(socket);
          stop();
          resolve(socket);
        },
        (error: NodeJS.ErrnoException) => {
          trying.delete(socket);
          // A refusal says more than that the other family has no route.
          if (error.code === 'ECONNREFUSED') errors.unshift(error);
          else errors.push(error);
          tryNext();
        },
      );
    };
    signal.addEventListener('abort', abort);
    tryNext();
  });
}

export async function openTcp({ host, port }: Address, signal: AbortSignal): Promise<net.Socket> {
  const addresses = net.isIP(host) ? [host] : await lookUp(host);
  signal.throwIfAborted();
  const socket = await firstToConnect(addresses, (address) => net.connect({ host: address, port }), signal);
  // Whoever uses the socket hears of its errors. Between two users, an error must not end the process.
  socket.on('error', () => {});
  return socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
}
