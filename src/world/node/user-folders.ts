import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

// Where each system keeps a user's files. In a container the user may have no home, and so none of these.

export function homeFolder(): string | undefined {
  try {
    return isAbsolute(homedir()) ? homedir() : undefined;
  } catch {
    return undefined;
  }
}

function under(folder: string | undefined, path: string): string | undefined {
  return folder ? join(folder, path) : undefined;
}

function inHome(path: string): string | undefined {
  return under(homeFolder(), path);
}

export function configFolder(): string | undefined {
  if (process.platform === 'darwin') return inHome('Library/Preferences/seance');
  if (process.platform === 'win32') return under(process.env.APPDATA || inHome('AppData/Roaming'), 'seance/Config');
  return under(process.env.XDG_CONFIG_HOME || inHome('.config'), 'seance');
}

export function cacheFolder(): string | undefined {
  if (process.platform === 'darwin') return inHome('Library/Caches/seance');
  if (process.platform === 'win32') return under(process.env.LOCALAPPDATA || inHome('AppData/Local'), 'seance/Cache');
  return under(process.env.XDG_CACHE_HOME || inHome('.cache'), 'seance');
}
