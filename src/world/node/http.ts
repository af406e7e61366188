import { setTimeout as sleep } from 'node:timers/promises';
import type { Dispatcher } from 'undici';
import { Failed } from '../../failure/failure.js';
import type { Headers, Response } from '../http-protocol.js';
import type { ActionOf } from '../protocol.js';
import { createAgent } from './agent.js';
import { Body } from './body.js';
import { decompress } from './decompress.js';
import { lineFailure } from './line-errors.js';
import { Writer } from './writer.js';

const THROTTLE_STEPS_PER_SECOND = 10;

interface Exchange {
  request: ActionOf<'request'>;
  raw: Body;
  encoding: string | undefined;
  decoded?: Promise<Body>;
}

function plainHeaders(headers: Record<string, string | string[] | undefined>): Headers {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value ?? ''].flat()[0] ?? '']));
}

/** Requests and their open bodies. */
export class Http {
  private agent: Promise<Dispatcher> | undefined;
  private readonly open = new Map<number, Exchange>();
  private lastBody = 0;
  /** When the bytes let through so far are paid for, under the rate limit that all bodies share. */
  private paidUntilMs = 0;

  constructor(private readonly signal: AbortSignal) {}

  async request(request: ActionOf<'request'>): Promise<Response> {
    const { url, headers, stallMs } = request;
    const { origin } = new URL(url);
    this.agent ??= createAgent(stallMs);
    const agent = await this.agent;
    this.signal.throwIfAborted();
    // The path is cut from the text, since parsing it again could change its escapes.
    const path = url.slice(url.indexOf('/', url.indexOf('//') + 2));
    const options = { origin, path, method: 'GET', headers, headersTimeout: stallMs, bodyTimeout: stallMs };
    return new Promise((resolve, reject) => {
      let raw: Body | undefined;

      agent.dispatch(options, {
        onRequestStart() {},
        onResponseStart: (flow, status, received) => {
          if (status < 200) return;
          raw = new Body(flow);
          const response = { body: ++this.lastBody, status, headers: plainHeaders(received) };
          // A range starts anywhere, so its first bytes may look compressed by chance.
          const decoded = status === 206 ? Promise.resolve(raw) : undefined;
          this.open.set(response.body, { request, raw, encoding: response.headers['content-encoding'], decoded });
          resolve(response);
        },
        onResponseData: (_flow, chunk) => raw?.push(chunk),
        onResponseEnd: () => raw?.end(),
        onResponseError: (_flow, error) => (raw ? raw.end(error) : reject(new Failed(lineFailure(error, url)))),
      });
    });
  }

  peek({ body, length }: ActionOf<'peekBody'>): Promise<Uint8Array> {
    return this.withBody(body, (decoded) => decoded.peek(length));
  }

  async read({ body, maxBytes }: ActionOf<'readBody'>, progress: (bytes: number) => void): Promise<Uint8Array> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const batch of this.batches(body)) {
      for (const chunk of batch) size += chunk.length;
      chunks.push(...batch);
      progress(size);
      if (size > maxBytes) break;
    }
    return Buffer.concat(chunks);
  }

  async save({ body, path, skip }: ActionOf<'saveBody'>, progress: (bytes: number) => void): Promise<void> {
    const file = await Writer.open(path, 'a');
    try {
      let size = -skip;
      for await (const batch of this.batches(body)) {
        const chunks = batch.map((chunk) => {
          const wanted = chunk.subarray(Math.max(0, -size));
          size += chunk.length;
          return wanted;
        });
        await file.write(chunks);
        progress(Math.max(0, size));
      }
    } finally {
      await file.close();
    }
  }

  close(body: number): void {
    const exchange = this.open.get(body);
    this.open.delete(body);
    const reason = new Failed({ kind: 'interrupted' });
    exchange?.raw.close(reason);
    exchange?.decoded?.then((decoded) => decoded.close(reason)).catch(() => {});
  }

  /** Destroying the agent is the one thing that also ends a stalled TLS handshake. */
  async destroy(): Promise<void> {
    await this.agent?.then((agent) => agent.destroy(new Failed({ kind: 'interrupted' }))).catch(() => {});
  }

  private async withBody<T>(body: number, use: (decoded: Body, exchange: Exchange) => Promise<T>): Promise<T> {
    const exchange = this.open.get(body);
    if (!exchange) throw new Error(`Body ${body} is not open`);
    try {
      exchange.decoded ??= decompress(exchange.raw, exchange.encoding);
      return await use(await exchange.decoded, exchange);
    } catch (error) {
      throw new Failed(lineFailure(error, exchange.request.url));
    }
  }

  private async *batches(body: number): AsyncGenerator<Buffer[]> {
    const exchange = this.open.get(body);
    const bytesPerSecond = exchange?.request.bytesPerSecond;
    for (;;) {
      const batch = await this.withBody(body, (decoded) => decoded.take());
      if (batch.length === 0) return;
      // A compressed body is small on the line, and its decoded size is not what the limit is about.
      if (!bytesPerSecond || (await exchange.decoded) !== exchange.raw) yield batch;
      else for (const chunk of batch) yield* this.throttled(chunk, bytesPerSecond);
    }
  }

  private async *throttled(chunk: Buffer, bytesPerSecond: number): AsyncGenerator<Buffer[]> {
    const stepBytes = Math.ceil(bytesPerSecond / THROTTLE_STEPS_PER_SECOND);
    for (let at = 0; at < chunk.length; at += stepBytes) {
      const part = chunk.subarray(at, at + stepBytes);
      const now = performance.now();
      // A little credit makes up for timers that fire late.
      const creditMs = 1000 / THROTTLE_STEPS_PER_SECOND;
      this.paidUntilMs = Math.max(this.paidUntilMs, now - creditMs) + (part.length / bytesPerSecond) * 1000;
      if (this.paidUntilMs > now) await sleep(this.paidUntilMs - now, undefined, { signal: this.signal });
      yield [part];
    }
  }
}
