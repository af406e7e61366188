import { join } from 'node:path';
import { refuse } from '../failure/failure.js';
import { exists } from '../world/files.js';
import { ask, type Job } from '../world/job.js';
import { GPODDER_DATABASE, readGpodder } from './tools/gpodder.js';
import { PODGET_CONFIG, PODGET_LIST, podgetLibrary, readPodget } from './tools/podget.js';
import type { ToolRecords } from './tools/tool.js';

/** Where another tool keeps its things. */
export interface Home {
  /** Nothing for a plain folder of audio. */
  tool: 'gPodder' | 'podget' | undefined;
  folder: string;
  audioFolder: string;
}

/** `audioFolder` overrules what the tool's own files say. */
export function* recognise(folder: string, audioFolder: string | undefined, homeFolder: string): Job<Home> {
  // A podcast may be called Database.
  if ((yield* ask('stat', { path: join(folder, GPODDER_DATABASE) }))?.kind === 'file') {
    return { tool: 'gPodder', folder, audioFolder: audioFolder ?? join(folder, 'Downloads') };
  }
  if ((yield* exists(join(folder, PODGET_CONFIG))) || (yield* exists(join(folder, PODGET_LIST)))) {
    return { tool: 'podget', folder, audioFolder: audioFolder ?? (yield* podgetLibrary(folder, homeFolder)) };
  }
  return { tool: undefined, folder, audioFolder: audioFolder ?? folder };
}

export function* readRecords({ tool, folder }: Home, homeFolder: string, cacheFolder?: string): Job<ToolRecords> {
  if (tool === 'gPodder') return yield* readGpodder(folder, cacheFolder);
  return tool === 'podget' ? yield* readPodget(folder, homeFolder) : { subscriptions: [], unusable: [] };
}

export function* demandFolder(path: string, advice: string): Job<void> {
  const info = yield* ask('stat', { path });
  if (info?.kind !== 'folder') throw refuse(`${path} ${info ? 'is not a folder' : 'does not exist'}`, advice);
}
