import { dirname, join, resolve } from 'node:path';
import { refuse } from '../failure/failure.js';
import { sum } from '../text/quantity.js';
import { exists } from '../world/files.js';
import type { Job } from '../world/job.js';
import type { Environment } from '../world/protocol.js';
import { demandFolder, type Home, readRecords, recognise } from './recognise.js';
import { GPODDER_DATABASE } from './tools/gpodder.js';
import { readFeedMetadata, toolByNames } from './tools/metadata.js';
import type { ToolRecords } from './tools/tool.js';
import { readTree, type Tree } from './tree.js';

const WHICH_FOLDER =
  "Give gPodder's home (~/gPodder), podget's config folder (~/.podget), or the folder that holds the podcasts' folders.";
const WHERE_AUDIO = {
  gPodder: 'Mount its disk, or set GPODDER_DOWNLOAD_DIR as you do for gPodder, and run this again.',
  podget: 'Mount its disk, or correct DIR_LIBRARY in podgetrc, and run this again.',
};

/** What `migrate` finds in a folder. */
export interface Inventory extends ToolRecords {
  home: Home;
  toolName: string | undefined;
  /** The audio folder, if only the environment tells of it. */
  movedAudio: string | undefined;
  files: number;
  bytes: number;
  warnings: string[];
}

/** Going on without the audio would download all of it again. */
export function* readAudioFolder({ tool, audioFolder }: Home, { subscriptions, log }: ToolRecords): Job<Tree> {
  const downloaded = subscriptions
    .flatMap(({ episodes = [] }) => episodes)
    .filter(({ state }) => state === 'downloaded');
  const recorded = new Set(downloaded.map(({ fileName }) => fileName?.normalize('NFC')));
  const hasDownloaded = downloaded.length > 0;
  if (tool && (hasDownloaded || (log && subscriptions.length > 0))) yield* demandFolder(audioFolder, WHERE_AUDIO[tool]);
  const tree = yield* readTree(
    audioFolder,
    (name) => recorded.has(name.normalize('NFC')) || Boolean(log?.urlsOf(name).length),
  );
  if (tool && hasDownloaded && tree.folders[0]?.entries.size === 0) {
    throw refuse(`${tool} has downloaded episodes, but ${audioFolder} is empty`, WHERE_AUDIO[tool]);
  }
  return tree;
}

export function* takeInventory(folder: string, { variables, homeFolder, workFolder }: Environment): Job<Inventory> {
  yield* demandFolder(folder, WHICH_FOLDER);
  const usual = yield* recognise(folder, undefined, homeFolder);
  const moved = usual.tool === 'gPodder' ? variables.GPODDER_DOWNLOAD_DIR : undefined;
  const movedAudio = moved ? resolve(workFolder, moved) : undefined;
  const home = { ...usual, audioFolder: movedAudio ?? usual.audioFolder };
  const records = yield* readRecords(home, homeFolder);
  const tree = yield* readAudioFolder(home, records);
  const audio = tree.folders.flatMap((each) => each.audio);
  if (!home.tool && audio.length === 0) throw refuse(`${folder} holds no audio, and no tool's records`, WHICH_FOLDER);

  const warnings = tree.barred.map((path) => `${join(tree.root, path)} cannot be read by this user.`);
  if (!home.tool && (yield* exists(join(dirname(folder), GPODDER_DATABASE)))) {
    warnings.push(`gPodder's records are not used: for those, migrate ${dirname(folder)} instead.`);
  }
  if (!home.tool && (yield* exists(join(folder, '.LOG', 'done')))) {
    warnings.push("podget's records are not used: for those, migrate its config folder (~/.podget) instead.");
  }
  return {
    ...records,
    subscriptions: home.tool ? records.subscriptions : yield* readFeedMetadata(tree),
    home,
    toolName: home.tool ?? toolByNames(tree),
    movedAudio,
    files: audio.length,
    bytes: sum(audio, ({ size }) => size),
    warnings,
  };
}
