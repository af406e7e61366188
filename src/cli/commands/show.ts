import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { loadPlan, printPlan } from '../plan-io.js';

export default async function show(context: Context, [file = '-']: string[]): Promise<ExitStatus> {
  await printPlan(context, await loadPlan(context, file));
  return EXIT.ok;
}
