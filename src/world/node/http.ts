import { setTimeout as sleep } from 'node:timers/promises';
import { Failed } from '../../failure/failure.js';
import type { Response } from '../http-protocol.js';
import type { ActionOf } from '../protocol.js';
import { Agents } from './agent.js';
import type { Body } from './body.js';
import { decompress } from './decompress.js';
import { Gathered } from './gathered.js';
import { lineFailure } from './line-errors.js';
import { Writer } from './writer.js';

const THROTTLE_STEPS_PER_SECOND = 10;

interface Exchange {
  request: ActionOf<'request'>;
  raw: Body;
  encoding: string | undefined;
  statedBytes: number;
  decoded?: Promise<Body>;
  /** What `read` has gathered so far. */
  gathered?: Gathered;
}

/** Requests and their open bodies. */
export class Http {
  private agents: Agents | undefined;
  private readonly open = new Map<number, Exchange>();
  private readonly spareBuffers: Buffer[] = [];
  private lastBody = 0;
  /** When the bytes let through so far are paid for, under the rate limit that all bodies share. */
  private paidUntilMs = 0;

  constructor(private readonly signal: AbortSignal) {}

  async request(request: ActionOf<'request'>): Promise<Response> {
    this.signal.throwIfAborted();
    this.agents ??= new Agents(request);
    const reply = await this.agents.get(request.url, request.headers).catch((error: unknown) => {
      throw new Failed(lineFailure(error, request.url));
    });
    const { status, headers, body: raw } = reply;
    // A range starts anywhere, so its first bytes may look compressed by chance.
    const decoded = status === 206 ? Promise.resolve(raw) : undefined;
    const statedBytes = Number(headers['content-length']) || 0;
    this.open.set(++this.lastBody, { request, raw, encoding: headers['content-encoding'], statedBytes, decoded });
    return { body: this.lastBody, status, headers };
  }

  peek({ body, length }: ActionOf<'peekBody'>): Promise<Uint8Array> {
    return this.withBody(body, (decoded) => decoded.peek(length));
  }

  async read(action: ActionOf<'readBody'>, progress: (bytes: number) => void): Promise<Uint8Array> {
    const { body, maxBytes, isLent } = action;
    const exchange = this.exchangeOf(body);
    exchange.gathered ??= new Gathered(exchange.statedBytes, isLent ? this.spareBuffers : undefined);
    const { gathered } = exchange;
    for await (const batch of this.batches(body)) {
      for (const chunk of batch) gathered.add(chunk);
      progress(gathered.bytes.length);
      if (gathered.bytes.length > maxBytes) break;
    }
    return gathered.bytes;
  }

  async save(action: ActionOf<'saveBody'>, progress: (bytes: number) => void): Promise<void> {
    const { body, path, skip, maxBytes = Number.POSITIVE_INFINITY } = action;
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
        if (size > maxBytes) break;
      }
    } finally {
      await file.close();
    }
  }

  close(body: number): void {
    const exchange = this.open.get(body);
    this.open.delete(body);
    const reason = new Failed({ kind: 'interrupted' });
    exchange?.gathered?.giveBack();
    exchange?.raw.close(reason);
    exchange?.decoded?.then((decoded) => decoded.close(reason)).catch(() => {});
  }

  async destroy(): Promise<void> {
    await this.agents?.destroy(new Failed({ kind: 'interrupted' })).catch(() => {});
  }

  private exchangeOf(body: number): Exchange {
    const exchange = this.open.get(body);
    if (!exchange) throw new Error(`Body ${body} is not open`);
    return exchange;
  }

  private async withBody<T>(body: number, use: (decoded: Body) => Promise<T>): Promise<T> {
    const exchange = this.exchangeOf(body);
    try {
      exchange.decoded ??= decompress(exchange.raw, exchange.encoding);
      return await use(await exchange.decoded);
    } catch (error) {
      throw new Failed(lineFailure(error, exchange.request.url));
    }
  }

  private async *batches(body: number): AsyncGenerator<Buffer[]> {
    const exchange = this.exchangeOf(body);
    const { bytesPerSecond } = exchange.request;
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
