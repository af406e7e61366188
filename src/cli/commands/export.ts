import type { Podcast } from '../../config/config.js';
import { formatOpml, type Subscription } from '../../feed/opml.js';
import { loadConfig } from '../../operations.js';
import { oneLine } from '../../text/safe.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { namesOffline } from '../names.js';

/** Other apps take a login only as part of the URL. */
function withLogin(address: string, { credentials }: Podcast): string {
  const encoded = /^Basic (.*)/.exec(credentials?.headers.authorization ?? '')?.[1];
  if (!encoded) return address;
  const [username = '', password = ''] = Buffer.from(encoded, 'base64').toString().split(/:(.*)/s);
  return address.replace('//', () => `//${encodeURIComponent(username)}:${encodeURIComponent(password)}@`);
}

export default async function exportOpml(context: Context): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const config = await driver.run(loadConfig(environment, flags.config, { allowUnset: !flags.includePrivate }));
  const subscriptions: Subscription[] = [];
  for (const { podcast, name } of await namesOffline(context, config)) {
    const leaveOut = (why: string) => context.warn(`Left out "${oneLine(name)}", ${why}.`);
    if (podcast.private && !flags.includePrivate)
      leaveOut('which is private; --include-private exports it with its secrets');
    else if ('path' in podcast.feed) leaveOut('which is a local file');
    else subscriptions.push({ url: withLogin(podcast.feed.url, podcast), title: name });
  }
  context.print(formatOpml(subscriptions));
  return EXIT.ok;
}
