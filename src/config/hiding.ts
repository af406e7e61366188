import type { Feed } from '../feed/feed.js';
import { hideSecrets } from '../text/safe.js';
import { decodeEscapes, withoutQuery } from '../text/url.js';
import type { Podcast } from './config.js';
import { isWorthHiding, secretsInUrl } from './secrets.js';
import { mayBeToken } from './tokens.js';

// A private feed puts tokens in its enclosure URLs that the config never sees, often another one for each item.

/** Gives the text with each secret in it replaced by an ellipsis. */
export type Hider = (text: string) => string;

/** The least that a token has, and so the length by which tokens are looked up. */
const KEY_CHARS = 6;
const WORD = new RegExp(`\\S{${KEY_CHARS},}`, 'g');
const DELIMITER = /[/?&=.,;:~+]/;
const DATE = /^(19|20)\d\d[-_]?[01]\d[-_]?[0-3]\d$/;
/** Its `+`, `/` and `=` would cut it into pieces that are too short to pass for tokens. */
const ESCAPED_BASE64 = /^(?=.*%)(\w|%2B|%2F|%3D){12,}$/i;
const LONG_NAME_CHARS = 16;
/** As in `a1b2`. Words and numbers strung together change less often between letters and digits. */
const SCRAMBLED_CHANGES = 3;

function looksOpaque(part: string): boolean {
  return /^[\w-]+$/.test(part) && !DATE.test(part) && mayBeToken(part);
}

/** A file name such as `Episode12` or `NR-2024-03-01` is often in the title too, or is the title, and no token. */
function isPlainFileName(part: string, titles: string[]): boolean {
  const changes = part.match(/[a-z](?=\d)|\d(?=[a-z])/gi)?.length ?? 0;
  return (
    changes < SCRAMBLED_CHANGES && (part.length < LONG_NAME_CHARS || titles.some((title) => title.startsWith(part)))
  );
}

const squash = (text: string) => text.toLowerCase().replace(/[^a-z0-9]/g, '');

/** Whether the part is a title with its spaces taken out or replaced, as in `the-lighthouse-keeper`. */
function isSlug(part: string, titles: string[]): boolean {
  return titles.some((title) => squash(title).includes(squash(part)) && !title.includes(part));
}

function tokensInUrl(url: string, titles: string[]): string[] {
  const path = withoutQuery(url);
  const nameAt = path.lastIndexOf('/');
  const opaqueIn = (text: string) => decodeEscapes(text).split(DELIMITER).filter(looksOpaque);
  const parts = [
    ...opaqueIn(path.slice(path.indexOf('/', 'https://'.length), nameAt)),
    ...opaqueIn(path.slice(nameAt)).filter((part) => !isPlainFileName(part, titles)),
    ...opaqueIn(url.slice(path.length)),
  ];
  const escaped = url.split(DELIMITER).filter((part) => ESCAPED_BASE64.test(part));
  const named = /[?@]/.test(url) && URL.canParse(url) ? secretsInUrl(url).filter(isWorthHiding) : [];
  return [
    ...parts.filter((part) => !isSlug(part, titles)),
    ...escaped.flatMap((part) => [part, decodeEscapes(part)]),
    ...named.flatMap(([, value]) => [value, decodeEscapes(value), encodeURIComponent(value)]),
  ];
}

/** Takes time in proportion to the text, however many tokens there are. */
function hiderOfTokens(secrets: readonly string[], tokens: string[]): Hider {
  const byKey = new Map<string, string[]>();
  for (const token of [...new Set(tokens)].sort((a, b) => b.length - a.length)) {
    const key = token.slice(0, KEY_CHARS);
    if (byKey.get(key)?.push(token) === undefined) byKey.set(key, [token]);
  }
  function hideInWord(word: string): string {
    let rest = word;
    for (let at = 0; at + KEY_CHARS <= rest.length; at++) {
      const token = byKey.get(rest.slice(at, at + KEY_CHARS))?.find((each) => rest.startsWith(each, at));
      if (token) rest = `${rest.slice(0, at)}…${rest.slice(at + token.length)}`;
    }
    return rest;
  }
  return (text) => hideSecrets(text, secrets).replace(WORD, hideInWord);
}

/** Hides the config's secrets and, for a private podcast, whatever may be a token in these URLs. */
export function hiderOfUrls(podcast: Podcast, urls: (string | undefined)[], titles: string[] = []): Hider {
  if (!podcast.private) return (text) => hideSecrets(text, podcast.secrets);
  return hiderOfTokens(
    podcast.secrets,
    urls.flatMap((url) => (url ? tokensInUrl(url, titles) : [])),
  );
}

const hiders = new WeakMap<Podcast, { feed: Feed; hide: Hider }>();

/** Hides the config's secrets and, for a private podcast, the tokens of all of its feed's enclosures. */
export function hiderOf(podcast: Podcast, feed: Feed | undefined): Hider {
  if (!podcast.private || !feed) return hiderOfUrls(podcast, []);
  const known = hiders.get(podcast);
  if (known?.feed === feed) return known.hide;
  const tokens = feed.items.flatMap(({ enclosures, title }) =>
    enclosures.flatMap(({ url }) => tokensInUrl(url, [title, feed.title])),
  );
  const hide = hiderOfTokens(podcast.secrets, tokens);
  hiders.set(podcast, { feed, hide });
  return hide;
}
