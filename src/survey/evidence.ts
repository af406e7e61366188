import { join } from 'node:path';
import { Failed } from '../failure/failure.js';
import { type Evidence, Listing, type Question } from '../planner/evidence.js';
import { checksumsOf, readHeaders } from '../store/files.js';
import { ask, attempt, type Job } from '../world/job.js';

/** What somebody else keeps from us is simply not ours. Any other failure would make our own files look missing. */
function* unlessBarred<T>(job: Job<T>): Job<T | null> {
  const { value, failure } = yield* attempt(job);
  if (failure && failure.kind !== 'denied' && failure.kind !== 'not-found') throw new Failed(failure);
  return value ?? null;
}

function* answer(
  library: string,
  disk: Evidence,
  { about, path }: Question,
  isOurs: (folder: string) => boolean,
): Job<void> {
  const place = join(library, path);
  if (about === 'list') {
    const listing = ask('list', { path: place });
    return disk.learn(about, path, new Listing((yield* isOurs(path) ? listing : unlessBarred(listing)) ?? []));
  }
  const info = yield* ask('stat', { path: place });
  if (about === 'stat') disk.learn(about, path, info);
  else if (about === 'inspect') disk.learn(about, path, info && (yield* unlessBarred(readHeaders(place, info.size))));
  else disk.learn(about, path, (info && (yield* unlessBarred(checksumsOf(place, info.size)))?.checksum) ?? null);
}

/** Runs a planning rule until it has all the evidence that it asks for. */
export function* untilDecided<T>(
  library: string,
  disk: Evidence,
  ourFolders: ReadonlySet<string>,
  decide: () => T | undefined,
): Job<T> {
  // Listing these beforehand lets an idle run decide at the first try.
  for (const folder of ourFolders) disk.folder(folder);
  for (;;) {
    for (const question of disk.takeQuestions())
      yield* answer(library, disk, question, (folder) => ourFolders.has(folder));
    const decision = decide();
    if (decision !== undefined) return decision;
  }
}
