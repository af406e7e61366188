import type { Socket } from 'node:net';
import { Agent, type Dispatcher, errors } from 'undici';
import type { Headers } from '../http-protocol.js';
import type { ActionOf } from '../protocol.js';
import { Body } from './body.js';
import { Connector, isForwarded } from './connector.js';
import { LineError } from './line-errors.js';
import { MAX_HEAD_BYTES, mended } from './mended-reply.js';
import { proxyFor } from './proxy-settings.js';
import { loginHeaders, loginRefusal } from './tunnels.js';

export interface RawReply {
  status: number;
  headers: Headers;
  body: Body;
}

function plainHeaders(headers: Record<string, string | string[] | undefined>): Headers {
  const textOf = (name: string, values: string[]) => (name === 'set-cookie' ? values.join('\n') : (values[0] ?? ''));
  return Object.fromEntries(Object.entries(headers).map(([name, value = '']) => [name, textOf(name, [value].flat())]));
}

/** undici's parser errors have no code, so its words have to tell this one from the others. */
function isCutShort(error: unknown): boolean {
  return error instanceof errors.HTTPParserError && error.message.includes('EOF');
}

function isMalformed(error: unknown): boolean {
  return error instanceof errors.HTTPParserError && !isCutShort(error);
}

function named(error: Error): Error {
  if (isCutShort(error)) return new LineError('dropped', 'the reply is cut short');
  return isMalformed(error) ? new LineError('bad-reply', 'it is not valid HTTP') : error;
}

/** A bad Content-Length and a `100 Continue` are refused under other names. */
function isMalformedHead(error: unknown): boolean {
  if (error instanceof errors.SocketError) return error.message.startsWith('bad ');
  return isMalformed(error) || error instanceof errors.ResponseContentLengthMismatchError;
}

/** Sends requests through undici, over connections of our own making. */
export class Agents {
  private readonly connector: Connector;
  private readonly strict: Agent;
  private readonly mending: Agent;
  /** The origins that have sent a reply that needs mending. */
  private readonly sloppy = new Set<string>();

  constructor({ stallMs, perHost }: ActionOf<'request'>) {
    this.connector = new Connector(stallMs);
    const options = { connections: perHost, headersTimeout: stallMs, bodyTimeout: stallMs };
    this.strict = this.createAgent(options, (socket) => socket);
    // undici asks no more of a socket than a Duplex has.
    this.mending = this.createAgent({ ...options, pipelining: 0 }, (socket) => mended(socket) as Socket);
  }

  async get(url: string, headers: Headers): Promise<RawReply> {
    const origin = new URL(url);
    const proxy = proxyFor(origin, process.env);
    const forwarder = proxy && isForwarded(origin, proxy) ? proxy : undefined;
    // The path is cut from the text, since parsing it again could change its escapes.
    const path = url.slice(url.indexOf('/', url.indexOf('//') + 2));
    const reply = await this.send({
      method: 'GET',
      origin: origin.origin,
      path: forwarder ? origin.origin + path : path,
      headers: { ...headers, ...(forwarder && loginHeaders(forwarder)) },
    });
    if (!forwarder || reply.status !== 407) return reply;
    const refusal = loginRefusal(forwarder);
    reply.body.close(refusal);
    throw refusal;
  }

  async destroy(reason: Error): Promise<void> {
    this.connector.abortAll(reason);
    await Promise.all([this.strict.destroy(reason), this.mending.destroy(reason)]);
  }

  private createAgent(options: Agent.Options, wrap: (socket: Socket) => Socket): Agent {
    return new Agent({
      ...options,
      maxHeaderSize: MAX_HEAD_BYTES,
      connect: ({ protocol, host }, done) => {
        const origin = new URL(`${protocol}//${host}`);
        this.connector.open(origin, proxyFor(origin, process.env)).then(
          (socket) => done(null, wrap(socket)),
          (error: Error) => done(error, null),
        );
      },
    });
  }

  private send(request: Dispatcher.DispatchOptions & { origin: string }): Promise<RawReply> {
    const isStrict = !this.sloppy.has(request.origin);
    return new Promise((resolve, reject) => {
      let body: Body | undefined;
      (isStrict ? this.strict : this.mending).dispatch(request, {
        onRequestStart() {},
        onResponseStart(flow, status, headers) {
          if (status < 200) return;
          body = new Body(flow);
          resolve({ status, headers: plainHeaders(headers), body });
        },
        onResponseData: (_flow, chunk) => body?.push(chunk),
        onResponseEnd: () => body?.end(),
        onResponseError: (_flow, error) => {
          const mayBeMended = isStrict && (body ? isMalformed(error) : isMalformedHead(error));
          if (mayBeMended) this.sloppy.add(request.origin);
          if (body) body.end(mayBeMended ? new LineError('dropped', 'its chunks are malformed') : named(error));
          else if (mayBeMended) resolve(this.send(request));
          else reject(named(error));
        },
      });
    });
  }
}
