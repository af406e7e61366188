import { listUnmatched, loadConfig, readLedger } from '../../operations.js';
import { type PodcastStatus, statusOf, trashStatusOf } from '../../store/status.js';
import { choose } from '../../survey/choose.js';
import { renderStatus } from '../../ui/library.js';
import { paintFor } from '../../ui/paint.js';
import { unmatchedLines } from '../../ui/unmatched.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { namesOffline } from '../names.js';

export default async function status(context: Context, words: string[]): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const config = await driver.run(loadConfig(environment, flags.config, { allowUnset: true }));
  const ledger = await context.watching(() => driver.run(readLedger(config)));
  const named = await namesOffline(context, config, ledger);
  const chosen = words.length > 0 ? [...new Set(words.flatMap((word) => choose(word, named)))] : named;
  const configured = chosen.map(({ podcast, id = podcast.source, name }) => ({ id, title: name, podcast }));
  const ids = new Set(configured.map(({ id }) => id));
  const dropped = [...ledger.podcasts.values()]
    .filter(({ podcast }) => words.length === 0 && !ids.has(podcast))
    .map(({ podcast, name }) => ({ id: podcast, title: name }));

  const adopting = chosen.map(({ podcast }) => podcast).filter(({ adopt }) => adopt);
  const left = adopting.length > 0 ? await listUnmatched(driver, config, ledger, adopting) : undefined;
  const podcasts: (PodcastStatus & { unmatched: string[] | undefined })[] = [];
  for (const podcast of [...configured, ...dropped]) {
    const found = await driver.run(statusOf(config.library, ledger, podcast));
    if (found.configured || found.episodes > 0) podcasts.push({ ...found, unmatched: left?.byPodcast.get(podcast.id) });
  }
  const whole = {
    library: config.library,
    podcasts,
    trash: await driver.run(trashStatusOf(config)),
    unmatched: left?.elsewhere,
  };
  context.print(flags.json ? `${JSON.stringify(whole, null, 2)}\n` : renderStatus(whole, paintFor(process.stdout)));
  if (!flags.json) for (const line of unmatchedLines(whole, flags.all === true)) context.print(`${line}\n`);
  return EXIT.ok;
}
