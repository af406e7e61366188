import { toJSONSchema } from 'zod/mini';
import { configSchema } from '../../config/schema.js';
import { refuse } from '../../failure/failure.js';
import { planSchema } from '../../plan/schema.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';

export default async function schema(context: Context, [name]: string[]): Promise<ExitStatus> {
  if (name !== 'plan' && name !== 'config') throw refuse(`There is no schema "${name}"`, 'Ask for `plan` or `config`.');
  context.print(
    `${JSON.stringify(toJSONSchema(name === 'plan' ? planSchema : configSchema, { io: 'input' }), null, 2)}\n`,
  );
  return EXIT.ok;
}
