import zlib from 'node:zlib';

const reply = (headers, body = 'hello', statusLine = 'HTTP/1.1 200 OK') => `${statusLine}\r\n${headers}\r\n\r\n${body}`;
const chunked = (body, more = '') => reply(`Transfer-Encoding: chunked${more}`, body);
const packed = (encoding, ...parts) => {
  const body = parts.map((part) => part.toString('latin1')).join('');
  return reply(`Content-Encoding: ${encoding}\r\nContent-Length: ${body.length}`, body);
};
const LENGTH = 'Content-Length: 5';
const gzipped = zlib.gzipSync('hello');
const gzipWithFields = Buffer.concat([
  gzipped.subarray(0, 3),
  Buffer.of(4 | 8 | 16),
  gzipped.subarray(4, 10),
  Buffer.from('\x02\0xyfeed.xml\0a comment\0'),
  gzipped.subarray(10),
]);

/** Replies that bend the rules, each with the body "hello". */
export const BENT = {
  'the same Content-Length twice': reply(`${LENGTH}\r\n${LENGTH}`),
  'a list of equal lengths': reply('Content-Length: 5, 5'),
  'lines that end in LF': `HTTP/1.1 200 OK\n${LENGTH}\n\nhello`,
  'a folded header': reply(`X-Note: one\r\n\ttwo\r\n${LENGTH}`),
  'a space before a colon': reply(`X-Note : one\r\n${LENGTH}`),
  'a space in a name': reply(`X Note: one\r\n${LENGTH}`),
  'a line that is no header': reply(`PHP Warning\r\n${LENGTH}`),
  'a control byte in a value': reply(`X-Note: a\x01b\x7f\r\n${LENGTH}`),
  'a 100 first': `HTTP/1.1 100 Continue\r\n\r\n${reply(LENGTH)}`,
  'a 103 first': `HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n${reply(LENGTH)}`,
  'no reason': reply(LENGTH, 'hello', 'HTTP/1.1 200'),
  'two spaces before the status': reply(LENGTH, 'hello', 'HTTP/1.1  200 OK'),
  'status 203': reply(LENGTH, 'hello', 'HTTP/1.1 203 Second hand'),
  'no length': reply('X-Note : one'),
  'bytes after the body': reply(LENGTH, 'hello\r\n<!-- 3 ms -->'),
  'bytes after the body, and a bent header': reply(`X-Note : one\r\n${LENGTH}`, 'hello\r\n<!-- 3 ms -->'),
  'both chunks and a length': chunked('5\r\nhello\r\n0\r\n\r\n', '\r\nContent-Length: 99'),
  'chunked twice over': chunked('5\r\nhello\r\n0\r\n\r\n', '\r\nTransfer-Encoding: chunked'),
  'chunk lines that end in LF': chunked('2\nhe\n3\nllo\n0\n\n'),
  'spaces after a chunk size': chunked('5  \r\nhello\r\n0\r\n\r\n'),
  'text after gzip': packed('gzip', gzipped, '\n<!-- 3 ms -->'),
  'a newline after gzip': packed('gzip', gzipped, '\n'),
  'gzip with no trailer': packed('gzip', gzipped.subarray(0, -8)),
  'gzip in two members': packed('gzip', zlib.gzipSync('he'), zlib.gzipSync('llo')),
  'gzip with a name and a comment': packed('gzip', gzipWithFields),
  'text after deflate': packed('deflate', zlib.deflateSync('hello'), 'more'),
  'text after brotli': packed('br', zlib.brotliCompressSync('hello'), 'more'),
};

/** Replies whose body cannot be trusted: the words for each, and whether trying again may help. */
export const BROKEN = {
  'two different lengths': [reply(`${LENGTH}\r\nContent-Length: 4`), 'two different Content-Length', false],
  'a length that is no number': [reply('Content-Length: five'), 'Content-Length is not a number', false],
  'chunks that are none': [chunked('hello\r\n'), 'Transfer-Encoding says chunked', false],
  'endless headers': [reply(`X-Note: ${'a'.repeat(140_000)}`), 'headers are too long', false],
  'another protocol': ['SSH-2.0-x', 'does not speak HTTP', false],
  'a page with no head': ['Hello there\n', 'status line is not HTTP', false],
  'a wrong gzip checksum': [packed('gzip', gzipped.subarray(0, -8), '12345678'), 'compression is broken', false],
  'gzip with no end': [packed('gzip', gzipped.subarray(0, -11)), 'compression is broken', false],
  'nothing at all': ['', 'hung up', true],
  'a cut body': [reply('Content-Length: 9'), 'broke off', true],
  'a cut body, and a bent header': [reply('X-Note : one\r\nContent-Length: 9'), 'broke off', true],
  'cut chunks': [chunked('5\r\nhello\r\n', '\r\nConnection: close'), 'broke off', true],
  'cut chunks, and a bent header': [chunked('5\r\nhello\r\n', '\r\nX-Note : one'), 'broke off', true],
};
