import { channel } from 'node:diagnostics_channel';
import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as breathe } from 'node:timers/promises';
import { constants, createGzip } from 'node:zlib';
import send from 'send';
import { idOf } from '../text/hash.js';
import { VERSION } from '../version.js';
import { infoOf, type Located } from './locate.js';

/** Every reply has these. A publisher's file that is opened as a page can neither run nor load anything. */
const GUARDS = {
  'Content-Security-Policy':
    "default-src 'none'; media-src 'self'; style-src 'unsafe-inline'; sandbox allow-same-origin",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'X-Robots-Tag': 'noindex, nofollow',
  'Cache-Control': 'private, no-cache',
};

/** With room for a few parts, one is compressed on another thread while the next is written. */
const GZIP = { level: constants.Z_BEST_SPEED, chunkSize: 1 << 16, highWaterMark: 1 << 18 };

export interface Text {
  type: string;
  /** Changes whenever the text would. */
  version: string;
  /** Not called for a client that has this version, or wants only the headers. */
  parts: () => Promise<Iterable<string>>;
}

const sent = channel('seance:serve:chunkSent');

/** The launcher listens, and frees spent buffers sooner than V8 would. */
function reportSent(chunk: Uint8Array): void {
  sent.publish({ chunk });
}

function acceptsGzip({ headers }: IncomingMessage): boolean {
  return /(^|,)\s*gzip\s*(,|$|;\s*q=(?!0(\.0*)?\s*(,|$)))/i.test(String(headers['accept-encoding']));
}

async function* takingTurns(parts: Iterable<string>): AsyncGenerator<Buffer> {
  for (const part of parts) {
    const bytes = Buffer.from(part);
    reportSent(bytes);
    yield bytes;
    await breathe();
  }
}

/** The ways of answering one request. */
export class Reply {
  constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    this.setHeaders(GUARDS);
  }

  get isAbandoned(): boolean {
    return this.response.destroyed;
  }

  setHeaders(headers: Record<string, string>): void {
    for (const [name, value] of Object.entries(headers)) this.response.setHeader(name, value);
  }

  status(status: number, headers: Record<string, string> = {}): void {
    const { response } = this;
    // Breaking off is the only way left to tell the client that what it has is not whole.
    if (response.headersSent) return void response.destroy();
    for (const name of response.getHeaderNames()) response.removeHeader(name);
    const body = `${STATUS_CODES[status]}\n`;
    response.writeHead(status, { ...GUARDS, ...headers, 'Content-Type': 'text/plain', 'Content-Length': body.length });
    response.end(body);
  }

  file({ path }: Located, type: string): void {
    const info = infoOf(path);
    if (!info) return void this.status(404);
    // With `fileTime: published`, other audio can come with the same size and modification time.
    this.setHeaders({
      'Content-Type': type.startsWith('text/') ? `${type}; charset=utf-8` : type,
      ETag: `"${idOf(`${info.size} ${info.mtimeMs} ${info.ctimeMs}`)}"`,
      'Last-Modified': info.ctime.toUTCString(),
    });
    // `fetch` sends no-cache with every validator. That is meant for caches, but `send` would never answer 304 to it.
    delete this.request.headers['cache-control'];
    send(this.request, encodeURIComponent(path), { dotfiles: 'allow', index: false })
      .on('stream', (stream: Readable) => stream.on('data', reportSent))
      .on('directory', () => this.status(404))
      .on('error', (error: { status?: number; headers?: Record<string, string> }) =>
        this.status(error.status ?? 500, error.headers),
      )
      .pipe(this.response);
  }

  async bytes(type: string, version: string, read: () => Promise<Uint8Array | undefined>): Promise<void> {
    if (this.answeredAsUnchanged(version)) return;
    const bytes = await read();
    if (!bytes) return this.status(404);
    this.response.writeHead(200, { 'Content-Type': type, 'Content-Length': bytes.length }).end(bytes);
  }

  async text({ type, version, parts }: Text): Promise<void> {
    const { request, response } = this;
    response.setHeader('Vary', 'Accept-Encoding');
    if (this.answeredAsUnchanged(version)) return;
    const isZipped = acceptsGzip(request);
    response.setHeader('Content-Type', `${type}; charset=utf-8`);
    if (isZipped) response.setHeader('Content-Encoding', 'gzip');
    if (request.method === 'HEAD') return void response.end();
    const source = takingTurns(await parts());
    if (isZipped) await pipeline(source, createGzip(GZIP), response);
    else await pipeline(source, response);
  }

  shortText(type: string, text: string): Promise<void> {
    return this.text({ type, version: text, parts: async () => [text] });
  }

  json(value: unknown): Promise<void> {
    return this.shortText('application/json', JSON.stringify(value));
  }

  private answeredAsUnchanged(version: string): boolean {
    const tag = `"${idOf(VERSION, version)}"`;
    this.response.setHeader('ETag', `W/${tag}`);
    const held = this.request.headers['if-none-match'];
    const isUnchanged = held === '*' || held?.includes(tag) === true;
    if (isUnchanged) this.response.writeHead(304).end();
    return isUnchanged;
  }
}
