import type { Socket } from 'node:net';
import { Duplex, Transform, type TransformCallback } from 'node:stream';
import { LineError } from './line-errors.js';

// undici's parser is strict, and refuses replies that curl and browsers take. This rewrites such a reply into the
// form that the parser wants. It serves connections that carry one reply, so a misjudged end cannot spill into another.

export const MAX_HEAD_BYTES = 1 << 17;

type Field = [name: string, value: string];

const FIELD = /^([\w!#$%&'*+.^`|~-]+)[ \t]*:(.*)$/s;
const STATUS_LINE = /^(HTTP\/\d(?:\.\d)?|ICY)[ \t]+([1-9]\d\d)(?!\d)/i;

function badReply(detail: string): LineError {
  return new LineError('bad-reply', detail);
}

/** Joins folded lines, blanks control bytes, and leaves out what is no header. */
function fieldsOf(lines: string[]): Field[] {
  const unfolded = lines.join('\n').replace(/\n[ \t]+/g, ' ');
  return unfolded.split('\n').flatMap((line): Field[] => {
    const [, name, value = ''] = FIELD.exec(line) ?? [];
    return name ? [[name.toLowerCase(), value.replace(/[^ -~\x80-\xff]/g, ' ').replace(/^ +| +$/g, '')]] : [];
  });
}

/** The one header, if any, that says where the body ends. Chunking outranks a length. */
function framingOf(fields: Field[]): Field | undefined {
  const valuesOf = (wanted: string) =>
    fields.flatMap(([name, value]) => (name === wanted ? value.split(',').map((each) => each.trim()) : []));
  if (valuesOf('transfer-encoding').some((value) => /^chunked$/i.test(value))) return ['transfer-encoding', 'chunked'];
  const lengths = valuesOf('content-length');
  if (!lengths.every((length) => /^\+?\d{1,15}$/.test(length))) throw badReply('its Content-Length is not a number');
  if (new Set(lengths.map(Number)).size > 1) throw badReply('it has two different Content-Length headers');
  return lengths.length > 0 ? ['content-length', String(Number(lengths[0]))] : undefined;
}

class Mender extends Transform {
  private expects: 'head' | 'chunk size' | 'body' | 'nothing' = 'head';
  private line = '';
  private head: string[] = [];
  private headBytes = 0;
  /** How much of the body, or of its current chunk, is still to come. */
  private bytesLeft = 0;

  override _transform(data: Buffer, _encoding: string, done: TransformCallback): void {
    try {
      let rest = data;
      while (rest.length > 0 && this.expects !== 'nothing') {
        rest = rest.subarray(this.expects === 'body' ? this.passBody(rest) : this.gatherLine(rest));
      }
      done();
    } catch (error) {
      done(error as Error);
    }
  }

  /** Returns how many bytes it used, as does `gatherLine`. */
  private passBody(data: Buffer): number {
    const part = data.subarray(0, Math.min(data.length, this.bytesLeft));
    this.push(part);
    this.bytesLeft -= part.length;
    if (this.bytesLeft === 0) {
      this.push('\r\n');
      this.expects = 'chunk size';
    }
    return part.length;
  }

  private gatherLine(data: Buffer): number {
    const used = data.indexOf('\n') + 1 || data.length;
    this.line += data.toString('latin1', 0, used);
    this.headBytes += used;
    if (this.headBytes > MAX_HEAD_BYTES) throw badReply('its headers are too long');
    const isFirstLine = this.expects === 'head' && this.head.length === 0;
    if (isFirstLine && !/^\s*(H|ICY|IC?$|$)/i.test(this.line)) throw badReply('it does not speak HTTP');
    if (!this.line.endsWith('\n')) return used;
    const line = this.line.replace(/\r*\n$/, '');
    this.line = '';
    if (this.expects === 'chunk size') this.startChunk(line.trim());
    else if (isFirstLine && line !== '' && !STATUS_LINE.test(line)) throw badReply('its status line is not HTTP');
    else if (line !== '') this.head.push(line);
    else if (!isFirstLine) this.endHead();
    return used;
  }

  private endHead(): void {
    const [statusLine = '', ...lines] = this.head.splice(0);
    const [, protocol = '', status] = STATUS_LINE.exec(statusLine) ?? [];
    if (Number(status) < 200) return;
    const received = fieldsOf(lines);
    const framing = framingOf(received);
    const fields = received.filter(([name]) => !/^(content-length|transfer-encoding|connection|upgrade)$/.test(name));
    if (framing) fields.push(framing);
    // SHOUTcast's status line is kept as one of its headers, by which a live stream is known.
    if (/icy/i.test(protocol)) fields.push(['icy-status', `${status}`]);
    const head = [`HTTP/1.1 ${status} -`, 'connection: close', ...fields.map((field) => field.join(': ')), '', ''];
    this.push(head.join('\r\n'), 'latin1');
    this.expects = framing?.[0] === 'transfer-encoding' ? 'chunk size' : 'body';
    this.bytesLeft = Number.POSITIVE_INFINITY;
  }

  private startChunk(line: string): void {
    if (line === '') return;
    const digits = /^0*([\da-f]{1,13})\s*(;|$)/i.exec(line)?.[1];
    if (!digits) throw badReply('its Transfer-Encoding says chunked, and its body is not');
    this.headBytes = 0;
    this.bytesLeft = Number.parseInt(digits, 16);
    this.expects = this.bytesLeft > 0 ? 'body' : 'nothing';
    this.push(this.bytesLeft > 0 ? `${digits}\r\n` : '0\r\n\r\n');
  }
}

/** The socket, with the reply that comes over it mended. */
export function mended(socket: Socket): Duplex {
  const mender = socket.pipe(new Mender());
  const duplex = new Duplex({
    read: () => mender.resume(),
    write: (data, encoding, done) => socket.write(data, encoding, done),
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  for (const source of [socket, mender]) source.on('error', (error) => duplex.destroy(error));
  mender.on('data', (data) => duplex.push(data) || mender.pause()).on('end', () => duplex.push(null));
  return duplex;
}
