import { dirname, join } from 'node:path';
import { Failed } from '../failure/failure.js';
import { LEDGER_FILE, LOCK_FOLDER, STATE_FOLDER, WORK_FOLDER } from '../library/layout.js';
import { formatDuration } from '../text/quantity.js';
import { decodeEscapes } from '../text/url.js';
import { exists } from '../world/files.js';
import { ask, attempt, type Job } from '../world/job.js';
import type { ProcessMark } from '../world/protocol.js';

// Each contender makes a file named after itself, and then looks for others. Taking over from the dead is then
// only removing their files, which two newcomers cannot get wrong, as they could with one shared file.

const TRIES = 6;
const PAUSE_MS = 40;
/** A holder touches its file. One that the system cannot vouch for is dead once that has stopped for this long. */
const SILENCE_MS = 2 * 60_000;
/** FAT keeps times to two seconds, and ps to one. */
const ROUNDING_MS = 5000;

function nameOf({ machine, pid, birth }: ProcessMark, nonce: number): string {
  return `${encodeURIComponent(machine)},${pid},${birth},${Math.floor(nonce * 1e9)}`;
}

function markOf(name: string): ProcessMark | undefined {
  const [, machine = '', pid, birth = ''] = /^(.*),([1-9]\d*),(\w*),\d+$/.exec(name) ?? [];
  return pid ? { machine: decodeEscapes(machine), pid: Number(pid), birth } : undefined;
}

interface Rival {
  name: string;
  holder: string;
}

/** Whether the process that made a lock file still runs; nothing if that cannot be known. */
function* isRunning(mark: ProcessMark, self: ProcessMark, silentMs: number): Job<boolean | undefined> {
  if (mark.machine !== self.machine) return undefined;
  if (!(yield* ask('isAlive', { process: mark }))) return false;
  if (mark.birth || silentMs < ROUNDING_MS) return true;
  // With no birth, the id may have passed to another process. That one started after the file was last touched.
  const ageMs = yield* ask('ageOf', { pid: mark.pid });
  return ageMs === null ? undefined : ageMs + ROUNDING_MS > silentMs;
}

/** The other contenders that are alive, earliest first. Times are the disk's own, so clocks need not agree. */
function* liveRivals(folder: string, ownName: string, self: ProcessMark): Job<Rival[]> {
  const entries = (yield* ask('list', { path: folder })) ?? [];
  const own = entries.find(({ name }) => name === ownName);
  if (!own) throw new Failed({ kind: 'disk-gone', path: folder });
  const rivals: Rival[] = [];
  for (const { name, modifiedMs } of entries.toSorted((a, b) => a.modifiedMs - b.modifiedMs)) {
    const mark = name === ownName ? undefined : markOf(name);
    if (!mark) continue;
    const silentMs = own.modifiedMs - modifiedMs;
    const known = yield* isRunning(mark, self, silentMs);
    const expiry = known ? '' : `, which counts as dead after ${formatDuration(SILENCE_MS)} with no sign of life`;
    const holder = `pid ${mark.pid} on ${mark.machine.replace(/\+\d*$/, '')}${expiry}`;
    if (known ?? silentMs < SILENCE_MS) rivals.push({ name, holder });
    else yield* ask('remove', { path: join(folder, name) });
  }
  return rivals;
}

function* outlastRivals(folder: string, name: string, self: ProcessMark): Job<void> {
  for (let tries = 1; ; tries++) {
    const rivals = yield* liveRivals(folder, name, self);
    if (!rivals[0]) return;
    // Of those that came at the same moment, the one whose name sorts first waits for the rest to leave.
    if (tries === TRIES || rivals.some((rival) => rival.name < name)) {
      throw new Failed({ kind: 'locked', holder: rivals[0].holder, path: join(folder, rivals[0].name) });
    }
    yield* ask('sleep', { ms: PAUSE_MS });
  }
}

function* makeStateFolders(library: string): Job<void> {
  // The ledger is made after the flushes below, so it shows that no run died before them.
  if ((yield* exists(join(library, WORK_FOLDER))) && (yield* exists(join(library, LEDGER_FILE))))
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
  const { failure } = yield* attempt(ask('write', { path, bytes: new Uint8Array() }));
  if (failure) throw new Failed('path' in failure ? { ...failure, path: library } : failure);
  try {
    yield* outlastRivals(folder, name, self);
  } catch (error) {
    yield* attempt(ask('remove', { path }));
    throw error;
  }
  yield* ask('keepFresh', { path });
  return path;
}
