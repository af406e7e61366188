import { join } from 'node:path';
import { refuse } from '../../failure/failure.js';
import { folderOf, inFolder } from '../../library/names.js';
import { aliasOf } from '../../library/origin.js';
import { pathWithin, realPathOf } from '../../migrate/paths.js';
import { recognise } from '../../migrate/recognise.js';
import { exists } from '../../world/files.js';
import { ask, type Job } from '../../world/job.js';
import { type Run, stale, type Task } from '../task/task.js';

/** The paths that aliases stand for, by folder, so that a run lists each folder once. */
const aliasesByRun = new WeakMap<Run, Map<string, Map<string, string>>>();

function* pathBehind(run: Run, audioFolder: string, from: string): Job<string> {
  if (yield* exists(join(audioFolder, from))) return from;
  const folder = join(audioFolder, folderOf(from));
  const known = aliasesByRun.get(run) ?? new Map<string, Map<string, string>>();
  aliasesByRun.set(run, known);
  if (!known.has(folder)) {
    const paths = ((yield* ask('list', { path: folder })) ?? []).map(({ name }) => inFolder(folderOf(from), name));
    known.set(folder, new Map(paths.map((path) => [aliasOf(path), path])));
  }
  return known.get(folder)?.get(from) ?? from;
}

/** Where a file of another tool is. A plan can reach only what is in the folder that the config gives. */
export function* findOutside({ client, run }: Task, from: string): Job<{ path: string; place: string }> {
  const { adoptFrom, adoptAudio } = client.podcast;
  if (!adoptFrom) throw stale(`\`adopt\` names no folder to copy ${from} from`);
  const { audioFolder } = yield* recognise(adoptFrom, adoptAudio, run.config.homeFolder);
  const path = yield* pathBehind(run, audioFolder, from);
  const place = yield* realPathOf(join(audioFolder, path));
  if (!pathWithin(yield* realPathOf(audioFolder), place)) {
    throw refuse(`${from} leads out of the folder that \`adopt\` names`, 'Set `adopt` to the folder that it leads to.');
  }
  return { path, place };
}
