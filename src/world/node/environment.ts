import fs from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../protocol.js';
import { cacheFolder, configFolder, homeFolder } from './user-folders.js';

/** The home that Unix systems give to users who have none. */
const NOWHERE = '/nonexistent';

/** Linux desktops name the music folder in the user's language. */
function musicFolder(config: string, home: string): string {
  try {
    const named = /^XDG_MUSIC_DIR="(.+)"/m.exec(fs.readFileSync(join(config, '../user-dirs.dirs'), 'utf8'))?.[1];
    if (named) return named.replace('$HOME', () => home);
  } catch {
    // No such file: use the usual name.
  }
  return join(home, 'Music');
}

export function readEnvironment(): Environment {
  const [home, config] = [homeFolder(), configFolder()];
  return {
    platform: process.platform,
    variables: { ...process.env },
    workFolder: process.cwd(),
    isHomeless: home === undefined,
    homeFolder: home ?? NOWHERE,
    configFolder: config ?? NOWHERE,
    cacheFolder: cacheFolder(),
    musicFolder: home && config ? musicFolder(config, home) : NOWHERE,
  };
}
