import { refuse } from '../../failure/failure.js';
import { type ApplyOptions, makePlan } from '../../operations.js';
import { type Plan, planOf } from '../../plan/plan.js';
import type { ListedEpisode } from '../../planner/listing.js';
import { oneLine } from '../../text/safe.js';
import { modeFor } from '../../ui/reporter.js';
import { carryOut } from '../carry-out.js';
import type { Context } from '../context.js';
import { listInConfig } from '../episode-choice.js';
import type { ExitStatus } from '../exit.js';

/** The podcast's backlog, and what it would prune, are for the next sync. */
function onlyFor(ids: string[], { podcasts }: Plan): Plan {
  return planOf(podcasts.map((plan) => ({ ...plan, episodes: plan.episodes.filter(({ id }) => ids.includes(id)) })));
}

function checkAllCanCome(wanted: ListedEpisode[], { podcasts: [plan] }: Plan): void {
  const coming = plan?.episodes.filter(({ steps }) => steps.some(({ op }) => /^(download|restore|adopt)$/.test(op)));
  const lost = wanted.find(({ id }) => !coming?.some((episode) => episode.id === id));
  if (!lost) return;
  const advice = lost.dropped ? 'The feed no longer lists it.' : (plan?.error ?? plan?.warnings.join(' '));
  throw refuse(`"${lost.title}" cannot be fetched, so nothing was changed`, advice || 'Run `seance sync` first.');
}

async function prepare(context: Context, words: string[]): Promise<ApplyOptions> {
  const { driver, flags } = context;
  const { editor, podcast, episodes } = await listInConfig(context, 'include', words);
  if (podcast.paused)
    throw refuse(
      'That podcast is paused, so nothing is fetched for it',
      `Take \`paused\` out of ${editor.name} first.`,
    );
  const ids = episodes.map(({ id }) => id);
  const again = flags.again ? ids : [];
  const isSilent = flags.quiet || flags.json;
  const whole = await context.watching(() => makePlan(driver, editor.config, { podcasts: [podcast.source], again }), {
    mode: modeFor({ quiet: isSilent }),
  });
  const plan = onlyFor(ids, whole);
  const lacking = episodes.filter(({ state }) => flags.again || state !== 'held');
  checkAllCanCome(lacking, plan);
  if (flags.dryRun) return { plan };

  await driver.run(editor.save());
  for (const episode of isSilent ? [] : episodes) {
    const aside = lacking.includes(episode) ? '' : ' The library has it already; --again fetches it anew.';
    process.stderr.write(`Included "${oneLine(episode.title)}" in ${editor.name}.${aside}\n`);
  }
  return { plan, again };
}

export default function get(context: Context, words: string[]): Promise<ExitStatus> {
  return carryOut(context, () => prepare(context, words));
}
