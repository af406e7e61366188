import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { escapeVariables } from '../config/scalars.js';
import { maskSecrets } from '../config/secrets.js';
import { plainClient } from '../directory/client.js';
import { feedOfAppleId } from '../directory/directory.js';
import { appleIdIn, isSpotifyLink } from '../directory/links.js';
import { lacksHttps } from '../directory/web-site.js';
import { refuse } from '../failure/failure.js';
import { subscriptionUrl } from '../feed/opml.js';
import { oneLine } from '../text/safe.js';
import { webUrl } from '../text/url.js';
import { ask, attempt } from '../world/job.js';
import type { Context } from './context.js';

// Turns what was typed after `add` into an address for the config.

const STARTS_WITH_HOST = /^([^\s/]+@)?(localhost|\[[\da-f:]+\]|[\p{L}\d-]+(\.[\p{L}\d-]+)+)(:\d+)?([/?#]|$)/iu;
const FEED_FILE_NAME = /^[^/]*\.(xml|rss|atom|rdf|json|opml)$/i;

/** A path is typed from the working folder, and read from the config's. */
function pathFromConfig(typed: string, configFile: string): string {
  if (isAbsolute(typed)) return typed;
  const path = relative(dirname(configFile), resolve(typed));
  return path.startsWith('.') || isAbsolute(path) ? path : `./${path}`;
}

/** https, unless the host has none. A secret never goes unencrypted on a guess. */
async function withScheme({ driver, environment, flags }: Context, typed: string): Promise<string> {
  const secure = `https://${typed}`;
  if (typed.includes('${') || !webUrl(secure)) return secure;
  const client = plainClient(secure, environment);
  if (flags.private || client.podcast.private) return secure;
  return (await driver.run(lacksHttps(client, secure))) ? `http://${typed}` : secure;
}

export async function addressFor(context: Context, typed: string, configFile: string): Promise<string> {
  const { driver, environment } = context;
  const { value: file } = await driver.run(attempt(ask('stat', { path: resolve(typed) })));
  if (file && file.kind !== 'folder') return escapeVariables(pathFromConfig(typed, configFile));

  const lacksScheme = STARTS_WITH_HOST.test(typed) && !FEED_FILE_NAME.test(typed);
  const link = lacksScheme ? `https://${typed}` : typed;
  if (isSpotifyLink(link)) {
    throw refuse(
      'Spotify gives out no feed for a podcast',
      'Most podcasts there have one elsewhere: look for it with `seance search NAME`.',
    );
  }
  const appleId = appleIdIn(link);
  if (appleId) return escapeVariables(await driver.run(feedOfAppleId(environment, appleId)));
  if (lacksScheme) return withScheme(context, typed);
  if (typed.includes('${') || /^(https?|file):/i.test(typed)) return typed;
  if (/^[a-z][\w+.-]+:\S/i.test(typed)) return subscriptionUrl(typed) ?? typed;
  if (/[/\\]/.test(typed) || FEED_FILE_NAME.test(typed)) return pathFromConfig(typed, configFile);
  throw refuse(
    `"${maskSecrets(oneLine(typed))}" is neither an address nor a file`,
    'To find a podcast by its name, run `seance search NAME`.',
  );
}
