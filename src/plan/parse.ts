import type * as z from 'zod/mini';
import { refuse } from '../failure/failure.js';
import { decodeSavedText, tooLarge } from '../failure/input.js';
import { LIMITS } from '../limits.js';
import { count } from '../text/quantity.js';
import { type Plan, planOf } from './plan.js';
import { planSchema } from './schema.js';
import { PLAN_VERSION } from './version.js';

const MAX_SHOWN = 10;

function wording(issue: z.core.$ZodRawIssue): string {
  if (issue.code === 'invalid_type') return issue.input === undefined ? 'is missing' : `expected ${issue.expected}`;
  if (issue.code === 'invalid_value') return `expected ${issue.values.join(' or ')}`;
  return issue.code === 'invalid_format' ? `expected an ISO ${issue.format}` : 'is out of range';
}

function repeats(items: { id: string }[], where: string): string[] {
  const seen = new Set<string>();
  return items.flatMap(({ id }, index) =>
    seen.size === seen.add(id).size ? [`${where}[${index}].id: appears twice`] : [],
  );
}

/** Validates a plan whole, before any of it is used. */
export function checkPlan(data: unknown, name: string): Plan {
  const version: unknown = typeof data === 'object' && data !== null ? Reflect.get(data, 'formatVersion') : undefined;
  if (typeof version !== 'number')
    throw refuse(
      `${name} is not a plan: it has no numeric formatVersion`,
      'Make a new one with `seance plan --out FILE`.',
    );
  if (version !== PLAN_VERSION) {
    throw refuse(
      `${name} has formatVersion ${version}, and this Séance reads ${PLAN_VERSION}`,
      'Upgrade Séance, or make a new plan with `seance plan --out FILE`.',
    );
  }
  const checked = planSchema.safeParse(data, { error: wording });
  const podcasts = checked.data?.podcasts ?? [];
  const mistakes = [
    ...(checked.error?.issues ?? []).map(
      ({ path, message }) =>
        `${path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`)).join('')}: ${message}`,
    ),
    ...repeats(podcasts, '.podcasts'),
    ...podcasts.flatMap(({ episodes }, index) => repeats(episodes, `.podcasts[${index}].episodes`)),
  ];
  if (mistakes.length === 0) return { ...planOf(podcasts), unmatched: checked.data?.unmatched };
  const shown = mistakes.slice(0, MAX_SHOWN).map((mistake) => `\n  ${mistake}`);
  throw refuse(
    `${name} has ${count(mistakes.length, 'error')}, so none of it was used${shown.join('')}`,
    'Fix it, or make a new one with `seance plan --out FILE`.',
  );
}

export function readPlan(source: string | Uint8Array, name: string): Plan {
  if (source.length > LIMITS.planBytes) throw tooLarge(name, LIMITS.planBytes);
  const text = typeof source === 'string' ? source.replace(/^\ufeff/, '') : decodeSavedText(source, name);
  if (!text.trim()) throw refuse(`${name} is empty`, 'Check the command that was to write it.');
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    const position = Number(/position (\d+)/.exec(String(error))?.[1]);
    const where = position >= 0 ? ` at line ${text.slice(0, position).split('\n').length}` : '';
    throw refuse(
      `${name} is not valid JSON${where}`,
      'A plan is what `seance plan --json` or `seance plan --out FILE` writes.',
    );
  }
  return checkPlan(data, name);
}
