import { setImmediate as breathe } from 'node:timers/promises';
import { createContext, Script } from 'node:vm';
import type { ActionOf, ValueOf } from '../protocol.js';

// A regular expression cannot be interrupted, except as part of a script that has a timeout.
const script = new Script('work()');
const context = createContext();

function isTimeout(error: unknown): boolean {
  return Reflect.get(Object(error), 'code') === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
}

export async function match({ patterns, texts, limitMs }: ActionOf<'match'>): Promise<ValueOf<'match'>> {
  // Lets a signal in between one batch and the next.
  await breathe();
  const compiled = patterns.map((pattern) => new RegExp(pattern, 'i'));
  context.work = () => texts.map((text) => compiled.some((pattern) => pattern.test(text)));
  try {
    return script.runInContext(context, { timeout: limitMs });
  } catch (error) {
    if (isTimeout(error)) return null;
    throw error;
  }
}
