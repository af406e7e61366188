import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { exists } from '../world/files.js';
import { ask, type Job } from '../world/job.js';

/** A path with its links resolved, as far as it exists. */
export function* realPathOf(path: string): Job<string> {
  if (dirname(path) === path || (yield* exists(path))) return yield* ask('realPath', { path });
  return join(yield* realPathOf(dirname(path)), basename(path));
}

/** The way down from `folder` to `path`, with / on every system, or nothing if it is not in there. */
export function pathWithin(folder: string, path: string): string | undefined {
  const way = relative(folder, path);
  const names = way.split(sep);
  return names[0] === '..' || isAbsolute(way) ? undefined : names.join('/');
}
