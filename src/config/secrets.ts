import { decodeEscapes } from '../text/url.js';

const SECRET_NAME =
  /key|token|auth|secret|pass|pwd|sig|session|access|credential|cookie|jwt|hash|member|subscri|^(code|sid|uid|user|k|t)$/i;

function looksRandom(value: string): boolean {
  return /^[\w.~+/=-]{20,}$/.test(value) && /\d/.test(value) && /[a-z]/i.test(value);
}

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** The password and the key-like query values of a URL, escaped and not. */
export function secretsInUrl(address: string): string[] {
  const url = new URL(address);
  const parameters = url.search
    .slice(1)
    .split('&')
    .map((pair) => pair.split(/=(.*)/s));
  const keys = parameters.flatMap(([name = '', value = name]) =>
    (isSecretName(name) && value !== name) || looksRandom(decodeEscapes(value)) ? [value] : [],
  );
  return [url.password || url.username, ...keys].filter(Boolean).flatMap((secret) => [secret, decodeEscapes(secret)]);
}

/** In a URL that is known to be private, any part that mixes letters and digits may be the token. */
export function suspectsInUrl(address: string): string[] {
  const { pathname, search } = new URL(address);
  return (pathname + search)
    .split(/[/?&=.]/)
    .filter((part) => part.length >= 8 && /\d/.test(part) && /[a-z]/i.test(part));
}

const stars = (_match: string, lead: string, secret: string) =>
  lead + (secret.includes('${') ? secret : secret.replace(/\S/g, '*'));

/**
 * Stars out whatever may be a secret in config text, keeping every position.
 * It works on patterns, not on parsed values, because the text may be too broken to parse.
 */
export function maskSecrets(text: string): string {
  return text
    .replace(/(:\/\/)(\S{1,512})(?=@)/g, stars)
    .replace(/([?&][\w.-]{1,64}=)([^\s&"',]+)/g, stars)
    .replace(/(\/)((?=[\w-]{0,200}\d)[\w-]{16,})/g, stars)
    .replace(/^([ \t]*(?:- )?["']?headers["']?:)([^\n]+)/gm, stars)
    .replace(
      /^(([ \t]*)(?:- )?["']?(?:headers|auth)["']?:[ \t\r{]*\n)((?:\2[ \t]+[^\n]*\n?)+)/gm,
      (_block, lead: string, _indent, lines: string) => lead + lines.replace(/(:[ \t]+)([^\n]+)/g, stars),
    )
    .replace(
      /((?:^|[\s{,])["']?[\w-]{0,32}(?:pas+w|pwd|token|secret|auth|cookie|key)[\w-]{0,32}["']?:[ \t]+)([^\n]+)/gim,
      stars,
    );
}
