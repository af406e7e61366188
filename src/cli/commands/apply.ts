import { resolve } from 'node:path';
import { maskSecrets } from '../../config/secrets.js';
import { refuse } from '../../failure/failure.js';
import type { ApplyOptions } from '../../operations.js';
import { oneLine } from '../../text/safe.js';
import { ask } from '../../world/job.js';
import { carryOut } from '../carry-out.js';
import type { Context } from '../context.js';
import type { ExitStatus } from '../exit.js';
import { loadPlan } from '../plan-io.js';

async function savedPlan(context: Context, words: string[]): Promise<ApplyOptions> {
  const [file = '-', ...more] = words;
  const { driver, flags } = context;
  const isPodcast = async () => {
    if (file === '-' || /\.json$/i.test(file)) return false;
    const info = await driver.run(ask('stat', { path: resolve(file) }));
    return !info || info.kind === 'folder';
  };
  if (await isPodcast()) {
    const typed = words.map((word) => (/^[\w.-]+$/.test(word) ? word : `"${maskSecrets(oneLine(word))}"`)).join(' ');
    throw refuse(
      `\`apply\` takes a saved plan, and there is no file ${typed}`,
      `For a podcast, run \`seance sync ${typed}\`.`,
    );
  }
  if (more.length > 0) throw refuse('`apply` takes one saved plan', 'Apply them one by one.');
  if (flags.refresh || flags.retag)
    throw refuse('--refresh and --retag cannot change a saved plan', 'Give them to `seance plan`, and save it again.');
  return { plan: await loadPlan(context, file) };
}

export default function apply(context: Context, words: string[]): Promise<ExitStatus> {
  return carryOut(context, async () => (words.length === 0 ? {} : savedPlan(context, words)));
}
