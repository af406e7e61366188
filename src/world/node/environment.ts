import fs from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import envPaths from 'env-paths';
import type { Environment } from '../protocol.js';

/** Linux desktops name the music folder in the user's language. */
function musicFolder(configRoot: string, home: string): string {
  try {
    const named = /^XDG_MUSIC_DIR="(.+)"/m.exec(fs.readFileSync(join(configRoot, 'user-dirs.dirs'), 'utf8'))?.[1];
    if (named) return named.replace('$HOME', () => home);
  } catch {
    // No such file: use the usual name.
  }
  return join(home, 'Music');
}

export function readEnvironment(): Environment {
  const { config, cache } = envPaths('seance', { suffix: '' });
  return {
    platform: process.platform,
    variables: { ...process.env },
    workFolder: process.cwd(),
    homeFolder: homedir(),
    configFolder: config,
    cacheFolder: cache,
    musicFolder: musicFolder(dirname(config), homedir()),
  };
}
