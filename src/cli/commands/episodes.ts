import { listEpisodes, loadConfig } from '../../operations.js';
import { oneLine } from '../../text/safe.js';
import { renderEpisodes } from '../../ui/episodes.js';
import { paintFor } from '../../ui/paint.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';

export default async function episodes(context: Context, words: string[]): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const { stdout, stderr } = process;
  const config = await driver.run(loadConfig(environment, flags.config));
  const listed = await context.watching(
    () => listEpisodes(driver, config, { podcasts: words, offline: flags.offline }),
    {
      workers: config.concurrency,
    },
  );
  if (flags.json) {
    const podcasts = listed.map(({ id, title, error, episodes }) => ({ id, title, error, episodes }));
    context.print(`${JSON.stringify({ podcasts }, (_key, value) => value ?? null, 2)}\n`);
  } else {
    const terminal = stdout.isTTY ? { columns: stdout.columns, showAll: flags.all === true } : undefined;
    const paused = new Set(config.podcasts.filter((podcast) => podcast.paused).map(({ source }) => source));
    const shown = listed.map((podcast) => ({ ...podcast, isPaused: paused.has(podcast.source ?? podcast.id) }));
    context.print(renderEpisodes(shown, { paint: paintFor(stdout), wrap: await context.wrapper(), terminal }));
  }
  for (const { title, error } of listed) if (error) stderr.write(`${oneLine(`error: ${title}: ${error}`)}\n`);
  return listed.some(({ error }) => error) ? EXIT.failed : EXIT.ok;
}
