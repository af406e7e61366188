import { Failed, type Failure } from '../../failure/failure.js';
import { codeOf } from './errors.js';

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
