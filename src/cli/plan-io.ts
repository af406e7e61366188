import { LIMITS } from '../limits.js';
import { formatPlan } from '../plan/format.js';
import type { Plan } from '../plan/plan.js';
import { renderMarkdown } from '../ui/markdown.js';
import { paintFor } from '../ui/paint.js';
import { renderTree } from '../ui/tree.js';
import type { Context } from './context.js';
import { EXIT, type ExitStatus } from './exit.js';

export async function loadPlan(context: Context, file: string): Promise<Plan> {
  const { bytes, name } = await context.readInput(file, LIMITS.planBytes);
  return (await import('../plan/parse.js')).readPlan(bytes, name);
}

export async function printPlan(context: Context, plan: Plan): Promise<void> {
  const { json, markdown, all = false } = context.flags;
  if (json) for (const part of formatPlan(plan)) context.print(part);
  else if (markdown) context.print(renderMarkdown(plan, all));
  else context.print(renderTree(plan, paintFor(process.stdout), all, await context.wrapper()));
}

export function statusOfPlan(context: Context, plan: Plan): ExitStatus {
  if (plan.podcasts.some(({ error }) => error)) return EXIT.failed;
  return context.flags.detailedExitcode && plan.summary.steps > 0 ? EXIT.pending : EXIT.ok;
}
