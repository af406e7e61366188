import { decodeEscapes } from '../text/url.js';
import { isOpaque, mayBeToken } from './tokens.js';

const SECRET_NAME = /key(?!word)|token|auth(?!or\b)|secret|pass|pwd|sig|credential|cookie|jwt/i;
const MAYBE_SECRET_NAME = /session|access|hash|member|subscri|^(code|sid|uid|user|k|t)$/i;

export type Suspect = [name: string, value: string];

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/**
 * Whether a value that may be a secret is to be hidden in titles too.
 * A plain word under a harmless name is not, or `${SHOW}` would be cut out of every file name.
 */
export function isWorthHiding([name, value]: Suspect): boolean {
  return isSecretName(name) || !/^\p{L}{0,12}$/u.test(value);
}

/** The password and the key-like query values of a URL. */
export function secretsInUrl(address: string): Suspect[] {
  const { search, username, password } = new URL(address);
  const parameters = search
    .slice(1)
    .split('&')
    .map((pair) => pair.split(/=(.*)/s));
  const keys = parameters.flatMap(([name = '', value = name]): Suspect[] =>
    (value !== name && (isSecretName(name) || MAYBE_SECRET_NAME.test(name))) || isOpaque(decodeEscapes(value))
      ? [[name, value]]
      : [],
  );
  return username || password ? [['password', password || username], ...keys] : keys;
}

/** In a URL that is known to be private, any part that mixes letters and digits may be the token. */
export function suspectsInUrl(address: string): string[] {
  const { pathname, search } = new URL(address);
  return (pathname + search)
    .split(/[/?&=.]/)
    .filter((part) => part.length >= 8 && /\d/.test(decodeEscapes(part)) && /[a-z]/i.test(part));
}

/** In a URL that the user marked as private, any long segment may be the token, a subdomain included. */
export function segmentsInUrl(address: string): string[] {
  const { hostname, pathname, search } = new URL(address);
  return [...hostname.split('.').slice(0, -2), ...(pathname + search).split(/[/?&=.;,:]/)].filter((segment) =>
    mayBeToken(decodeEscapes(segment)),
  );
}

/** The name of a variable is no secret, though what stands beside it may be. */
const stars = (_match: string, lead: string, secret: string) =>
  lead + secret.replace(/\$\{\w+\}|\S/g, (part) => (part.length > 1 ? part : '*'));

/**
 * Stars out whatever may be a secret in config text, keeping every position.
 * It works on patterns, not on parsed values, because the text may be too broken to parse.
 */
export function maskSecrets(text: string): string {
  return text
    .replace(/(:\/\/)(\S{1,512})(?=@)/g, stars)
    .replace(/([?&][\w.-]{1,64}=)([^\s&"',]+)/g, stars)
    .replace(/([/?&.;,])([\w%~+-]+)/g, (whole, lead: string, segment: string) =>
      mayBeToken(segment) ? stars(whole, lead, segment) : whole,
    )
    .replace(/^([ \t]*(?:- )?["']?headers["']?:)([^\n]+)/gm, stars)
    .replace(
      /^(([ \t]*)(?:- )?["']?(?:headers|auth)["']?:[ \t\r{]*\n)((?:\2[ \t]+[^\n]*\n?)+)/gm,
      (_block, lead: string, _indent, lines: string) => lead + lines.replace(/(:[ \t]+)([^\n]+)/g, stars),
    )
    .replace(
      /((?:^|[\s{,])["']?[\w-]{0,32}(?:pas+w|pwd|token|secret|auth|cookie|key)[\w-]{0,32}["']?:[ \t]*)([^\n]+)/gim,
      stars,
    );
}
