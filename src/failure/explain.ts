import { LIMITS } from '../limits.js';
import { formatBytes, formatDuration } from '../text/quantity.js';
import { hideSecrets, printable } from '../text/safe.js';
import { withoutLogin, withoutQuery } from '../text/url.js';
import { diskWords, isDiskFailure } from './disk.js';
import { type Failure, isStream, isTransient } from './failure.js';

/** A failure in words: its cause, and what to do about it. */
export interface Problem {
  kind: string;
  message: string;
  advice: string;
  /** Whether a later run may succeed with nothing changed. */
  transient: boolean;
}

export interface Privacy {
  private: boolean;
  secrets: readonly string[];
}

const PUBLIC: Privacy = { private: false, secrets: [] };

const RUN_AGAIN = 'Run again later; partial work is kept.';
const FILES_ONLY = 'Séance saves files, not streams.';

/** Tokens sit in queries, and a private feed may have them in any path. */
export function displayUrl(url: string, privacy: Privacy): string {
  const bare = withoutLogin(withoutQuery(url));
  return hideSecrets(privacy.private ? bare.replace(/^(\w+:\/\/[^/]*).*/s, '$1/…') : bare, privacy.secrets);
}

function adviceForStatus(failure: Failure & { kind: 'http' }): string {
  if (isTransient(failure)) return `The host has trouble. ${RUN_AGAIN}`;
  if (failure.status === 407) return 'Put the login for your proxy in HTTP_PROXY or HTTPS_PROXY.';
  if (failure.status === 401 || failure.status === 403) {
    return 'Check the key in the URL, `auth` and `headers`, or try another `userAgent`.';
  }
  return 'If the address should work, ask the publisher.';
}

function words(failure: Failure, privacy: Privacy): [message: string, advice: string] {
  if (isDiskFailure(failure)) return diskWords(failure);
  const hop = 'hop' in failure && failure.hop ? ` (after redirect ${failure.hop})` : '';
  const where = 'url' in failure && failure.url ? displayUrl(failure.url, privacy) + hop : '';
  const why = 'detail' in failure && failure.detail ? `: ${failure.detail}` : '';
  switch (failure.kind) {
    case 'unreachable':
      return [`Cannot reach ${where}${why}`, `Check your connection and the address. ${RUN_AGAIN}`];
    case 'dropped':
      return [`The connection to ${where} broke off${why}`, RUN_AGAIN];
    case 'stalled':
      return [`${where} stalled${why}`, `${RUN_AGAIN} On a very slow line, raise \`network.stallTimeout\`.`];
    case 'certificate':
      return [
        `The certificate of ${where} cannot be trusted${why}`,
        "Check this machine's clock. For a private authority, name its certificate in NODE_EXTRA_CA_CERTS.",
      ];
    case 'tls':
      return [`Cannot connect securely to ${where}${why}`, 'Ask the publisher to mend the host.'];
    case 'proxy':
      return [
        `Cannot reach ${where}${why}`,
        'Check the address and the login in that variable, as in http://name:password@proxy:3128, or list the host in NO_PROXY.',
      ];
    case 'bad-reply':
      return [`${where} sent an unusable reply${why}`, 'If the address should work, ask the publisher.'];
    case 'http':
      return [`HTTP ${failure.status} from ${where}`, adviceForStatus(failure)];
    case 'redirects':
      return [
        `More than ${LIMITS.redirects} redirects, the last at ${where}`,
        'The host redirects in a loop; ask the publisher.',
      ];
    case 'rate-limited':
      return [
        `${where} asks to wait ${formatDuration(failure.waitMs)} (Retry-After), too long for this run`,
        'Run again after that time.',
      ];
    case 'too-large':
      return [
        `${failure.what} is over the limit of ${failure.limit}`,
        'Real ones are far smaller; check that it is the right one.',
      ];
    case 'web-page':
      return [
        'This is an HTML web page, not a feed',
        failure.feedLink
          ? `The page advertises the feed ${privacy.private ? displayUrl(failure.feedLink, privacy) : failure.feedLink}; use that URL.`
          : 'Look for the RSS link on the site. If the URL used to work, the host may be blocking or down.',
      ];
    case 'not-a-feed':
      return ['This is not an RSS, Atom or JSON feed', 'Check the address.'];
    case 'truncated-feed':
      return [
        'The feed is empty or truncated: it ends before its closing tag',
        'Run again later, or ask the publisher.',
      ];
    case 'not-cached':
      return ['The feed is not in the cache', 'Run once without --offline.'];
    case 'wrong-content':
      return [
        `The host sent ${failure.found} in place of ${failure.wanted}`,
        isStream(failure) ? FILES_ONLY : 'Check whether it needs a login, or run again later.',
      ];
    case 'live-stream':
      return ['This is a live stream, which has no end', FILES_ONLY];
    case 'endless':
      return [
        `The host states no length, and went on past the limit of ${formatBytes(LIMITS.unstatedBodyBytes)}`,
        `It is likely a live stream. ${FILES_ONLY}`,
      ];
    case 'stale':
      return [`The plan no longer fits${why}`, 'Run `seance plan` again.'];
    case 'locked':
      return [
        `The library is locked by another run: ${failure.holder}`,
        `Wait for it to end. If there is no such run, delete ${failure.path}.`,
      ];
    case 'command':
      return [
        `The ${failure.setting ?? 'afterDownload'} command ${failure.detail}`,
        failure.setting === 'afterSync'
          ? 'Fix the command; it runs again after the next sync.'
          : 'Fix the command; it runs again next time, with no new download.',
      ];
    case 'refused':
      return [failure.message, failure.advice];
    case 'interrupted':
      return ['Interrupted', 'Run again to go on; partial work is kept.'];
    case 'unexpected':
    case 'bug':
      return [`Internal error${why}`, 'Run again, and report it if it stays.'];
  }
}

export function explain(failure: Failure, privacy: Privacy = PUBLIC): Problem {
  const [message, advice] = words(failure, privacy);
  const safe = (text: string) => printable(hideSecrets(text, privacy.secrets));
  return { kind: failure.kind, message: safe(message), advice: safe(advice), transient: isTransient(failure) };
}

export function sentenceOf(problem: Problem): string {
  return `${problem.message}. ${problem.advice}`;
}
