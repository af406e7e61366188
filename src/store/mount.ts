import { dirname, join } from 'node:path';
import type { Config } from '../config/config.js';
import { Failed, refuse } from '../failure/failure.js';
import { STATE_FOLDER } from '../library/layout.js';
import { view } from '../text/bytes.js';
import { idOf } from '../text/hash.js';
import { exists } from '../world/files.js';
import { ask, attempt, type Job } from '../world/job.js';

// An unmounted disk looks just like a new library, and a sync would fill the disk underneath.
// So the cache remembers which mount each library was on.

const MAX_PATH_BYTES = 4096;

/** Nothing for a user who has no cache. */
function notePath({ cacheFolder, library }: Config): string | undefined {
  return cacheFolder && join(cacheFolder, `${idOf(library)}.mount`);
}

function* rememberedMount(note: string): Job<string | undefined> {
  const { value } = yield* attempt(ask('read', { path: note, length: MAX_PATH_BYTES }));
  return (value && view(value).toString()) || undefined;
}

/** The library itself, or the closest folder above it that exists. */
export function* nearestFolder(library: string): Job<string> {
  for (let path = library; ; path = dirname(path)) {
    const info = yield* ask('stat', { path });
    if (info?.kind === 'folder' || path === dirname(path)) return path;
    if (info?.kind === 'other') throw new Failed({ kind: 'disk-gone', path, detail: 'the link leads nowhere' });
    if (info) throw refuse(`The library cannot be at ${library}: ${path} is a file`, 'Set `library` to a folder.');
  }
}

export function* checkMounted(config: Config): Job<void> {
  const { library } = config;
  if (yield* exists(join(library, STATE_FOLDER))) return;
  const nearest = yield* nearestFolder(library);
  const note = notePath(config);
  const mount = note && (yield* rememberedMount(note));
  if (!mount) return;
  const isMounted = (yield* attempt(ask('volume', { path: mount }))).value?.root === mount;
  if (isMounted && (nearest === library || nearest === dirname(library))) return;
  throw refuse(
    `The library at ${library} has vanished; its disk may not be mounted`,
    `Mount it and run again. To start a new library there, delete ${note}.`,
  );
}

/** Whether a sync has ever used this library's path, as far as the cache tells. */
export function* wasUsed(config: Config): Job<boolean> {
  const note = notePath(config);
  return Boolean(note && (yield* rememberedMount(note)));
}

function* writeNote(note: string, library: string): Job<void> {
  const { root } = yield* ask('volume', { path: library });
  if (root === (yield* rememberedMount(note))) return;
  yield* ask('makeFolder', { path: dirname(note), parents: true, ownerOnly: true });
  yield* ask('write', { path: note, bytes: Buffer.from(root), ownerOnly: true });
  yield* ask('flush', { path: note });
}

/** The cache is disposable, so failing to write it is no failure. */
export function* rememberMount(config: Config): Job<void> {
  const note = notePath(config);
  if (note) yield* attempt(writeNote(note, config.library));
}
