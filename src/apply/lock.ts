import { dirname, join } from 'node:path';
import { Failed } from '../failure/failure.js';
import { LOCK_FOLDER, STATE_FOLDER, WORK_FOLDER } from '../library/layout.js';
import { formatDuration } from '../text/quantity.js';
import { decodeEscapes } from '../text/url.js';
import { ask, attempt, type Job } from '../world/job.js';
import type { FolderEntry, ProcessMark } from '../world/protocol.js';

// Each contender makes a file named after itself, and then looks for others. Taking over from the dead is then
// only removing their files, which two newcomers cannot get wrong, as they could with one shared file.

const TRIES = 4;
const MAX_PAUSE_MS = 120;
/** A holder on another machine cannot be asked about. It touches its file, and is dead once that stops. */
const FOREIGN_SILENCE_MS = 2 * 60_000;

function nameOf({ machine, pid, birth }: ProcessMark, nonce: number): string {
  return `${encodeURIComponent(machine)},${pid},${birth},${Math.floor(nonce * 1e9)}`;
}

function markOf(name: string): ProcessMark | undefined {
  const [, machine = '', pid, birth = ''] = /^(.*),([1-9]\d*),(\w*),\d+$/.exec(name) ?? [];
  return pid ? { machine: decodeEscapes(machine), pid: Number(pid), birth } : undefined;
}

/** Says who holds the lock, if anybody alive does. Times are the disk's own, so clocks need not agree. */
function* liveRival(
  folder: string,
  own: FolderEntry,
  others: FolderEntry[],
  self: ProcessMark,
): Job<{ holder: string; path: string } | undefined> {
  for (const { name, modifiedMs } of others) {
    const mark = markOf(name);
    if (!mark) continue;
    const path = join(folder, name);
    const silenceMs = own.modifiedMs - modifiedMs;
    const isLocal = mark.machine === self.machine;
    if (isLocal ? yield* ask('isAlive', { process: mark }) : silenceMs < FOREIGN_SILENCE_MS) {
      const expiry = isLocal
        ? ''
        : `, which counts as dead after ${formatDuration(FOREIGN_SILENCE_MS)} with no sign of life`;
      return { holder: `pid ${mark.pid} on ${mark.machine.replace(/\+\d*$/, '')}${expiry}`, path };
    }
    yield* ask('remove', { path });
  }
  return undefined;
}

function* makeStateFolders(library: string): Job<void> {
  if (yield* ask('stat', { path: join(library, WORK_FOLDER) }))
    yield* ask('makeFolder', { path: join(library, LOCK_FOLDER) });
  else {
    for (const folder of [LOCK_FOLDER, WORK_FOLDER])
      yield* ask('makeFolder', { path: join(library, folder), parents: true });
    for (const path of [dirname(library), library, join(library, STATE_FOLDER)]) yield* attempt(ask('flush', { path }));
  }
}

/** Takes the library's lock, and returns the file whose removal releases it. */
export function* lockLibrary(library: string): Job<string> {
  yield* makeStateFolders(library);
  const folder = join(library, LOCK_FOLDER);
  const self = yield* ask('self');
  const name = nameOf(self, yield* ask('random'));
  const path = join(folder, name);
  for (let tries = 1; ; tries++) {
    yield* ask('write', { path, bytes: new Uint8Array() });
    const entries = (yield* ask('list', { path: folder })) ?? [];
    const own = entries.find((entry) => entry.name === name);
    if (!own) throw new Failed({ kind: 'disk-gone', path: library });
    const rival = yield* liveRival(
      folder,
      own,
      entries.filter((entry) => entry !== own),
      self,
    );
    if (!rival) {
      yield* ask('keepFresh', { path });
      return path;
    }
    yield* ask('remove', { path });
    if (tries === TRIES) throw new Failed({ kind: 'locked', ...rival });
    // Two that came at the same moment both stand back, and chance decides between them.
    yield* ask('sleep', { ms: Math.min(1, yield* ask('random')) * MAX_PAUSE_MS });
  }
}
