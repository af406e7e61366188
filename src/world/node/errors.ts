import { type DiskFailureKind, Failed, type Failure, failureOf } from '../../failure/failure.js';

export function codeOf(error: unknown): string {
  if (!(error instanceof Error)) return '';
  if ('code' in error && typeof error.code === 'string') return error.code;
  return codeOf(error instanceof AggregateError ? error.errors[0] : error.cause);
}

/** Some network and FUSE file systems have nothing to flush. */
export function cannotFlush(error: unknown): boolean {
  return ['EINVAL', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error));
}

const DISK: Record<string, [DiskFailureKind, string?]> = {
  ENOENT: ['not-found'],
  EEXIST: ['exists'],
  ENOSPC: ['disk-full'],
  EDQUOT: ['disk-full'],
  EROFS: ['read-only'],
  EACCES: ['denied'],
  EPERM: ['denied'],
  ESTALE: ['disk-gone', 'stale network mount'],
  ENODEV: ['disk-gone', 'no such device'],
  ENOTCONN: ['disk-gone', 'not connected'],
  EHOSTDOWN: ['disk-gone', 'its host is down'],
  EIO: ['disk-error', 'input/output error'],
  EISDIR: ['disk-error', 'it is a folder'],
  ENOTDIR: ['disk-error', 'a part of the path is not a folder'],
  EFBIG: ['disk-error', 'the file is larger than this file system or process allows'],
  EXDEV: ['disk-error', 'it is on another file system than the library'],
  ENAMETOOLONG: ['disk-error', 'the name is too long for this file system'],
};

export function diskFailure(error: unknown, path: string): Failure {
  const code = codeOf(error);
  if (!/^E[A-Z]+$|^UNKNOWN$/.test(code)) return failureOf(error);
  const [kind, detail] = DISK[code] ?? ['disk-error', code];
  return detail ? { kind, path, detail } : { kind, path };
}

const UNREACHABLE: Record<string, string> = {
  ENOTFOUND: 'its name is not known to DNS',
  EAI_AGAIN: 'DNS does not answer',
  EAI_FAIL: 'DNS does not answer',
  ECONNREFUSED: 'connection refused',
  ENETUNREACH: 'the network is down',
  ENETDOWN: 'the network is down',
  EHOSTUNREACH: 'no route to the host',
  UND_ERR_CONNECT_TIMEOUT: 'it does not answer',
};

const CERTIFICATE: [RegExp, string][] = [
  [/EXPIRED/, 'it has expired'],
  [/NOT_YET_VALID/, 'it is not valid yet'],
  [/SELF_SIGNED/, 'it is self-signed'],
  [/ALTNAME/, 'it is for another host name'],
  [/UNABLE_TO_(GET|VERIFY)/, 'its issuer is unknown'],
  [/CERT/, 'it does not verify'],
];

/** Never passes on a library's own message, which may quote a URL or a header. */
export function lineFailure(error: unknown, url: string): Failure {
  if (error instanceof Failed) return error.failure;
  const code = codeOf(error);
  const unreachable = UNREACHABLE[code];
  const isProxySet = Object.keys(process.env).some((name) => /^(https?|all)_proxy$/i.test(name) && process.env[name]);
  if (unreachable)
    return {
      kind: 'unreachable',
      url,
      detail: unreachable + (isProxySet ? ' (a proxy is set, and may be the cause)' : ''),
    };
  if (/^UND_ERR_(HEADERS|BODY)_TIMEOUT$/.test(code))
    return { kind: 'stalled', url, detail: 'no data for stallTimeout' };
  const certificate = CERTIFICATE.find(([pattern]) => pattern.test(code));
  if (certificate) return { kind: 'certificate', url, detail: certificate[1] };
  if (code === 'ERR_SSL_WRONG_VERSION_NUMBER') return { kind: 'bad-reply', url, detail: 'it does not speak https' };
  if (/^Z_|BROTLI|^ERR__ERROR/.test(code))
    return { kind: 'bad-reply', url, detail: 'its compression is broken or cut short' };
  const proxyStatus = /^Proxy response \((\d+)\)|Proxy Authentication Required \((407)\)/.exec(
    String(error).replace(/^\w+: /, ''),
  );
  if (proxyStatus)
    return { kind: 'unreachable', url, detail: `the proxy answered ${proxyStatus[1] ?? proxyStatus[2]}` };
  return /^E[A-Z]+$/.test(code) ? { kind: 'dropped', url, detail: code } : { kind: 'dropped', url };
}
