import { carryOut } from '../carry-out.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';

/** One sync, with the config as it is now. */
export function syncOnce(context: Context, podcasts: string[] = []): Promise<ExitStatus> {
  return carryOut(context, async () => ({ podcasts }));
}

export default async function sync(context: Context, podcasts: string[]): Promise<ExitStatus> {
  const { every } = context.flags;
  if (every === undefined) return syncOnce(context, podcasts);
  const { repeat } = await import('../repeat.js');
  await repeat(context, every, (round) => syncOnce(round, podcasts));
  return EXIT.ok;
}
