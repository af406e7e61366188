import { withoutLogin } from '../text/url.js';
import type { Podcast } from './config.js';

/** Equal for two addresses that lead to one feed: apps differ over the scheme and a closing slash. */
export function feedKey(feed: Podcast['feed']): string {
  return 'path' in feed
    ? feed.path
    : withoutLogin(feed.url)
        .replace(/^https?:/, '')
        .replace(/\/(?=\?|$)/, '');
}
