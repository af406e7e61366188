import { carryOut } from '../carry-out.js';
import type { Context } from '../context.js';
import type { ExitStatus } from '../exit.js';

export default function sync(context: Context, podcasts: string[]): Promise<ExitStatus> {
  return carryOut(context, async () => ({ podcasts }));
}
