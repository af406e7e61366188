import { once } from 'node:events';
import { join } from 'node:path';
import { STATE_FOLDER } from '../../library/layout.js';
import { loadConfig } from '../../operations.js';
import { type Serving, startServer } from '../../serve/server.js';
import { checkMounted } from '../../store/mount.js';
import { warningLine } from '../../ui/closing.js';
import { paintFor } from '../../ui/paint.js';
import { ask, attempt } from '../../world/job.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { repeat } from '../repeat.js';
import { syncOnce } from './sync.js';

function warn(message: string): void {
  process.stderr.write(warningLine({ type: 'warning', message }, paintFor(process.stderr)));
}

function greeting({ addresses, isLocal }: Serving): string {
  const lines = addresses.map((address, index) => `${index === 0 ? 'Serving at' : '    and at'} ${address}`);
  lines.push(
    isLocal
      ? 'Only this machine can reach it. For a phone on your network, add --host 0.0.0.0.'
      : 'Whoever has the address can listen. To lock them out, start again with --renew.',
  );
  return `${lines.join('\n')}\n`;
}

export default async function serve(context: Context): Promise<ExitStatus> {
  const { driver, environment, flags, stopping } = context;
  const { host, port, url, renew, every } = flags;
  // Serving alone asks no feed, so it needs none of the variables that hold their keys.
  const config = await driver.run(loadConfig(environment, flags.config, { allowUnset: every === undefined }));
  await driver.run(checkMounted(config));
  // A sync is about to make this folder anyway. With it there now, the secret lives in the library from the start.
  if (every !== undefined)
    await driver.run(attempt(ask('makeFolder', { path: join(config.library, STATE_FOLDER), parents: true })));
  const serving = await startServer(config, { host, port, url, renew, environment, warn });
  context.print(greeting(serving));
  if (serving.isEmpty && every === undefined)
    warn(`There is nothing to serve until \`seance sync\` has listed the episodes in ${config.library}.`);

  if (every !== undefined) await repeat(context, every, syncOnce);
  else if (!stopping.aborted) await once(stopping, 'abort');
  serving.close();
  return EXIT.ok;
}
