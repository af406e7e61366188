import { isIP, type Socket } from 'node:net';
import { buildConnector } from 'undici';
import { connectionError, LineError } from './line-errors.js';
import { type Address, addressOf, type ProxyServer } from './proxy-settings.js';
import { openTcp } from './tcp.js';
import { LONGEST_TIMER_MS, nameOf, tunnelByHttp, tunnelBySocks } from './tunnels.js';

/** An HTTP proxy is sent plain http requests whole, since many allow a tunnel to port 443 only. */
export function isForwarded(origin: URL, proxy: ProxyServer): boolean {
  return proxy.kind !== 'socks' && origin.protocol === 'http:';
}

/** The steps that open one connection. Each gets `stallMs`, and an abort ends the one that is under way. */
class Handshake {
  readonly stop = new AbortController();

  constructor(private readonly stallMs: number) {}

  /** `silence` says in words that the step took too long. */
  step<T>(work: Promise<T>, silence: string): Promise<T> {
    const { signal } = this.stop;
    const giveUp = () => this.stop.abort(new LineError('unreachable', silence));
    const timer = this.stallMs > 0 ? setTimeout(giveUp, Math.min(this.stallMs, LONGEST_TIMER_MS)) : undefined;
    return new Promise<T>((resolve, reject) => {
      work.then(resolve, reject);
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(signal.reason));
    }).finally(() => clearTimeout(timer));
  }
}

/** Opens connections, direct or through a proxy, with or without TLS. */
export class Connector {
  private readonly handshakes = new Set<Handshake>();
  /** undici's own connector, for the TLS sessions that it keeps. */
  private readonly connectTls = buildConnector({ timeout: 0 });

  constructor(private readonly stallMs: number) {}

  async open(origin: URL, proxy: ProxyServer | undefined): Promise<Socket> {
    const handshake = new Handshake(this.stallMs);
    const target = addressOf(origin);
    let socket: Socket | undefined;
    this.handshakes.add(handshake);
    try {
      const silence = 'it does not answer';
      try {
        socket = await handshake.step(openTcp(proxy ?? target, handshake.stop.signal), silence);
        if (proxy?.kind === 'https') socket = await handshake.step(this.secure(socket, proxy), silence);
      } catch (error) {
        throw connectionError(error, proxy && nameOf(proxy));
      }
      if (proxy && !isForwarded(origin, proxy)) {
        const tunnel = proxy.kind === 'socks' ? tunnelBySocks : tunnelByHttp;
        await handshake.step(tunnel(socket, proxy, target), `${nameOf(proxy)} does not answer`);
      }
      if (origin.protocol === 'http:') return socket;
      return await handshake.step(this.secure(socket, target), 'it does not answer the TLS handshake');
    } catch (error) {
      socket?.destroy();
      throw error;
    } finally {
      this.handshakes.delete(handshake);
    }
  }

  abortAll(reason: Error): void {
    for (const { stop } of this.handshakes) stop.abort(reason);
  }

  private secure(httpSocket: Socket, { host, port }: Address): Promise<Socket> {
    const servername = isIP(host) ? undefined : host;
    return new Promise((resolve, reject) => {
      const options = { protocol: 'https:', hostname: host, port: String(port), servername, httpSocket };
      this.connectTls(options, (error, socket) => (error ? reject(error) : resolve(socket)));
    });
  }
}
