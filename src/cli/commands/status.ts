import { loadConfig, readLedger } from '../../operations.js';
import { type PodcastStatus, statusOf } from '../../store/status.js';
import { renderStatus } from '../../ui/library.js';
import { paintFor } from '../../ui/paint.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { namesOffline } from '../names.js';

export default async function status(context: Context): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const config = await driver.run(loadConfig(environment, flags.config, { allowUnset: true }));
  const ledger = await context.watching(() => driver.run(readLedger(config)));
  const configured = (await namesOffline(context, config, ledger)).map(({ podcast, id = podcast.source, name }) => ({
    id,
    title: name,
    configured: true,
  }));
  const ids = new Set(configured.map(({ id }) => id));
  const dropped = [...ledger.podcasts.values()]
    .filter(({ podcast }) => !ids.has(podcast))
    .map(({ podcast, name }) => ({ id: podcast, title: name, configured: false }));

  const podcasts: PodcastStatus[] = [];
  for (const podcast of [...configured, ...dropped]) {
    const found = await driver.run(statusOf(config.library, ledger, podcast));
    if (found.configured || found.episodes > 0) podcasts.push(found);
  }
  const { library } = config;
  context.print(
    flags.json
      ? `${JSON.stringify({ library, podcasts }, null, 2)}\n`
      : renderStatus(library, podcasts, paintFor(process.stdout)),
  );
  return EXIT.ok;
}
