import type { CookieJar } from 'tough-cookie';
import type { Podcast } from '../config/config.js';
import { basicAuthorization, decodeEscapes } from '../text/url.js';
import type { Headers } from '../world/http-protocol.js';
import { type Job, load } from '../world/job.js';

/** Whether credentials for `origin` may go to `url`: it is that origin, or its https form. Never the reverse. */
function isEntitled(url: URL, origin: string): boolean {
  return url.origin === origin || (url.protocol === 'https:' && `http://${url.host}` === origin);
}

/** What one chain of redirects carries from hop to hop: logins and cookies. */
export class Chain {
  /** Later ones win. */
  private readonly grants: { origin: string; headers: Headers }[];
  private jar: CookieJar | undefined;

  constructor(private readonly podcast: Podcast) {
    this.grants = podcast.credentials ? [podcast.credentials] : [];
  }

  headersFor(url: string): Headers {
    const headers: Headers = { 'user-agent': this.podcast.userAgent, accept: '*/*', ...this.credentialsFor(url) };
    const cookies = this.jar?.getCookiesSync(url) ?? [];
    if (cookies.length === 0) return headers;
    const isReplaced = (pair: string) => cookies.some(({ key }) => pair.startsWith(`${key}=`));
    const configured = headers.cookie?.split(/;\s*/).filter((pair) => !isReplaced(pair)) ?? [];
    return { ...headers, cookie: [...configured, ...cookies.map((cookie) => cookie.cookieString())].join('; ') };
  }

  /** Takes note of a redirect from one URL to the next, and of the cookies that came with it. */
  *follow(from: string, to: string, setCookie: string | undefined): Job<void> {
    const [source, target] = [new URL(from), new URL(to)];
    const isUpgrade =
      source.protocol === 'http:' && target.protocol === 'https:' && source.hostname === target.hostname;
    const headers = this.credentialsFor(from);
    this.grants.push({ origin: source.origin, headers });
    // The origin that holds a login may say on which port its https form is.
    if (isUpgrade) this.grants.push({ origin: target.origin, headers });
    if (setCookie) yield* this.keepCookies(from, setCookie.split('\n'));
  }

  private credentialsFor(written: string): Headers {
    const url = new URL(written);
    const { username, password } = url;
    const headers: Headers = {};
    if (username || password) {
      headers.authorization = basicAuthorization(decodeEscapes(username), decodeEscapes(password));
    }
    for (const grant of this.grants) if (isEntitled(url, grant.origin)) Object.assign(headers, grant.headers);
    return headers;
  }

  private *keepCookies(url: string, lines: string[]): Job<void> {
    const { CookieJar } = yield* load(() => import('tough-cookie'));
    this.jar ??= new CookieJar(undefined, { looseMode: true });
    for (const line of lines) this.jar.setCookieSync(line, url, { ignoreError: true });
  }
}
