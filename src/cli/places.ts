import { join } from 'node:path';
import type { Config } from '../config/config.js';
import type { ConfigEditor } from '../config/editor.js';
import { STATE_FOLDER } from '../library/layout.js';
import { checkMounted, wasUsed } from '../store/mount.js';
import { printable } from '../text/safe.js';
import { exists } from '../world/files.js';
import type { Context } from './context.js';

// Tells the user where things are, so that a config or a library in the wrong place is noticed.

export function creationNote({ isNew, config }: ConfigEditor): string {
  return isNew ? printable(`Created the config ${config.file}\nIts library is ${config.library}\n`) : '';
}

/** It goes to stderr, because a plan holds no absolute path. */
export async function nameLibrary({ driver, flags }: Context, config: Config): Promise<void> {
  // A library whose disk is not mounted is not new.
  await driver.run(checkMounted(config));
  const isNew = !(await driver.run(exists(join(config.library, STATE_FOLDER))));
  if (flags.json && !isNew) return;
  // Cron has to hear of a library that starts again where one was.
  if (flags.quiet && !(isNew && (await driver.run(wasUsed(config))))) return;
  process.stderr.write(printable(`Library: ${config.library}${isNew ? ' (new)' : ''}\n`));
}
