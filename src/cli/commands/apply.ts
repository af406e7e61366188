import { carryOut } from '../carry-out.js';
import type { Context } from '../context.js';
import type { ExitStatus } from '../exit.js';
import { loadPlan } from '../plan-io.js';

export default function apply(context: Context, [file]: string[]): Promise<ExitStatus> {
  return carryOut(context, async () => (file === undefined ? {} : { plan: await loadPlan(context, file) }));
}
