import { Failed, type Failure, type LineFailureKind } from '../../failure/failure.js';
import { codeOf } from './errors.js';

/** A failure of a connection, from code that does not know which URL the connection is for. */
export class LineError extends Error {
  constructor(
    readonly kind: LineFailureKind,
    readonly detail: string,
  ) {
    super(detail);
  }
}

/** What the codes of Node, OpenSSL, zlib and undici mean. The first that fits counts. */
const CAUSES: [code: RegExp, kind: LineFailureKind, detail: string][] = [
  [/^(ENOTFOUND|ENODATA)$/, 'unreachable', 'its name is not known to DNS'],
  [/^EAI_/, 'unreachable', 'DNS does not answer'],
  [/^ECONNREFUSED$/, 'unreachable', 'connection refused'],
  [/^(ENETUNREACH|ENETDOWN)$/, 'unreachable', 'the network is down'],
  [/^EHOST(UNREACH|DOWN)$/, 'unreachable', 'no route to the host'],
  [/^UND_ERR_(HEADERS|BODY)_TIMEOUT$/, 'stalled', 'no data for stallTimeout'],
  [/^UND_ERR_SOCKET$/, 'dropped', 'the host hung up'],
  [/^UND_ERR_RES_CONTENT_LENGTH_MISMATCH$/, 'dropped', 'the reply is cut short'],
  [/^ECONNRESET$/, 'dropped', 'it was reset'],
  [/^UND_ERR_HEADERS_OVERFLOW$/, 'bad-reply', 'its headers are too long'],
  [/^Z_|BROTLI|^ERR__ERROR/, 'bad-reply', 'its compression is broken or cut short'],
  [/^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG)$/, 'bad-reply', 'it does not speak https'],
  [/^ERR_SSL_.*(BAD_RECORD_MAC|UNEXPECTED_EOF)/, 'dropped', 'its encrypted data was damaged'],
  [/^ERR_SSL_.*INTERNAL_ERROR/, 'dropped', 'the host failed during the TLS handshake'],
  [/^ERR_SSL_.*(PROTOCOL_VERSION|UNSUPPORTED_PROTOCOL)/, 'tls', 'it offers only a TLS version older than 1.2'],
  [/^ERR_(SSL|TLS)_.*(LEGACY|TOO_SMALL|TOO_WEAK|DH_PARAM)/, 'tls', 'its TLS is too old to be safe'],
  [/^ERR_SSL_.*(CERTIFICATE_REQUIRED|BAD_CERTIFICATE)/, 'tls', 'it wants a client certificate'],
  [/^ERR_SSL_.*UNRECOGNIZED_NAME/, 'tls', 'it does not serve https under this name'],
  [/^ERR_SSL_.*HANDSHAKE_FAILURE/, 'tls', 'it refuses the TLS handshake'],
  [/EXPIRED/, 'certificate', 'it has expired'],
  [/NOT_YET_VALID/, 'certificate', 'it is not valid yet'],
  [/SELF_SIGNED/, 'certificate', 'it is self-signed'],
  [/ALTNAME|HOSTNAME_MISMATCH/, 'certificate', 'it is for another host name'],
  [/UNABLE_TO_(GET|VERIFY)/, 'certificate', 'its issuer is unknown'],
  [/CERT|^(INVALID_(CA|PURPOSE)|PATH_LENGTH_EXCEEDED|UNSPECIFIED)$/, 'certificate', 'it does not verify'],
];

/** Nothing for an error that is not about the line, which is a bug. */
function lineErrorOf(error: unknown): LineError | undefined {
  if (error instanceof LineError) return error;
  const code = codeOf(error);
  const [, kind, detail = ''] = CAUSES.find(([pattern]) => pattern.test(code)) ?? [];
  if (kind) return new LineError(kind, detail);
  if (/^ERR_(SSL|TLS|OSSL)_|^EPROTO$/.test(code)) return new LineError('tls', code);
  return /^(E[A-Z]+|UNKNOWN|UND_ERR_INFO)$/.test(code) ? new LineError('dropped', code) : undefined;
}

/** An error from before there was a connection to break off. `proxy` names the proxy, if that is what failed. */
export function connectionError(error: unknown, proxy: string | undefined): unknown {
  const cause = lineErrorOf(error);
  if (!cause) return error;
  const kind = cause.kind === 'dropped' ? 'unreachable' : cause.kind;
  if (!proxy) return new LineError(kind, cause.detail);
  const subject = kind === 'certificate' ? `the certificate of ${proxy}` : proxy;
  return new LineError(kind === 'unreachable' ? kind : 'proxy', `${subject} fails: ${cause.detail}`);
}

/** Never passes on a library's own message, which may quote a URL or a header's value. */
export function lineFailure(error: unknown, url: string): Failure {
  if (error instanceof Failed) return error.failure;
  const cause = lineErrorOf(error);
  if (cause) return { kind: cause.kind, url, detail: cause.detail };
  const header = /^invalid ([\w-]+) header$/.exec(error instanceof Error ? error.message : '')?.[1];
  if (header) {
    const advice = 'Correct it in `headers` or `userAgent`, or take it out.';
    return { kind: 'refused', message: `The ${header} header cannot be sent as it is`, advice };
  }
  const name = codeOf(error) || (error instanceof Error ? error.name : 'an error');
  return { kind: 'bug', detail: `${name} in a request` };
}
