import { resolve } from 'node:path';
import { matchTitles } from '../config/patterns.js';
import { Failed } from '../failure/failure.js';
import { type Evidence, Listing, type Planning, type Question } from '../planner/evidence.js';
import { checksumsOf, readHeaders } from '../store/files.js';
import { ask, attempt, type Job } from '../world/job.js';

/** What somebody else keeps from us is simply not ours. Any other failure would make our own files look missing. */
function* unlessBarred<T>(job: Job<T>): Job<T | null> {
  const { value, failure } = yield* attempt(job);
  if (failure && failure.kind !== 'denied' && failure.kind !== 'not-found') throw new Failed(failure);
  return value ?? null;
}

function* answer(library: string, disk: Evidence, question: Question, isOurs: (folder: string) => boolean): Job<void> {
  if (question.about === 'titles')
    return disk.learnTitles(question.patterns, yield* matchTitles(question.patterns, question.titles));
  const { about, path } = question;
  const place = resolve(library, path);
  if (about === 'list') {
    const listing = ask('list', { path: place });
    return disk.learn(about, path, new Listing((yield* isOurs(path) ? listing : unlessBarred(listing)) ?? []));
  }
  const info = yield* ask('stat', { path: place });
  if (about === 'stat') disk.learn(about, path, info);
  else if (about === 'inspect') disk.learn(about, path, info && (yield* unlessBarred(readHeaders(place, info.size))));
  else disk.learn(about, path, (info && (yield* unlessBarred(checksumsOf(place, info.size)))?.checksum) ?? null);
}

/** Answers the planner's questions until it has decided. */
export function* untilDecided<T>(
  library: string,
  disk: Evidence,
  ourFolders: ReadonlySet<string>,
  planning: Planning<T>,
): Job<T> {
  // Listing these beforehand lets an idle run decide at the first try.
  for (const folder of ourFolders) disk.folder(folder);
  let step = planning.next();
  while (!step.done) {
    for (const question of step.value) yield* answer(library, disk, question, (folder) => ourFolders.has(folder));
    step = planning.next();
  }
  return step.value;
}
