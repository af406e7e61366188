import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failed } from '../../failure/failure.js';
import { codeOf } from './errors.js';

// On Windows, and on its shares, a file that a player or a virus scanner has open cannot be renamed or removed.

const PAUSES_MS = [20, 60, 150, 300, 500, 1000];
/** The calls that have changed nothing when they fail. */
const REPEATABLE = /^(open|rename|unlink|utime|copyfile)$/;
/** libuv's UV_FS_O_EXLOCK, for which Node has no name: open only if nobody else has the file open. */
const WINDOWS_EXCLUSIVE = 0x10000000;

function isHeldOnWindows(path: string): boolean {
  try {
    fs.closeSync(fs.openSync(path, WINDOWS_EXCLUSIVE));
    return false;
  } catch (error) {
    return codeOf(error) === 'EBUSY';
  }
}

function detailsOf(error: unknown): Partial<NodeJS.ErrnoException> {
  return error instanceof Error ? error : {};
}

function isRepeatable(error: unknown): boolean {
  return REPEATABLE.test(detailsOf(error).syscall ?? '');
}

/** Windows reports some held files as a matter of permission, and never says which of two files it means. */
function mayBeHeldOnWindows(error: unknown): boolean {
  return process.platform === 'win32' && isRepeatable(error) && /^(EBUSY|EPERM|EACCES)$/.test(codeOf(error));
}

/** Which of the files caused the error by being open elsewhere, if any did. */
function heldFile(error: unknown, paths: string[]): string | undefined {
  const found = mayBeHeldOnWindows(error) ? paths.find(isHeldOnWindows) : undefined;
  return found ?? (isRepeatable(error) && codeOf(error) === 'EBUSY' ? detailsOf(error).path : undefined);
}

function stateOf(paths: string[]): string {
  const found = paths.map((path) => fs.statSync(path, { throwIfNoEntry: false }));
  return found.map((info) => `${info?.size} ${info?.mtimeMs}`).join();
}

/** Runs an operation on these files, and again for two seconds while another program holds one of them. */
export async function onceReleased<T>(paths: string[], operation: () => T | Promise<T>): Promise<T> {
  let firstState: string | undefined;
  for (let tries = 0; ; tries++) {
    try {
      return await operation();
    } catch (error) {
      const path = heldFile(error, paths);
      // The other program may have let go just before we looked.
      if (!path && tries === 0 && mayBeHeldOnWindows(error)) continue;
      if (!path) throw error;
      firstState ??= stateOf(paths);
      await sleep(PAUSES_MS[tries] ?? 0);
      // The caller checked the files as they were. What the other program has saved since must not be lost.
      if (tries === PAUSES_MS.length || stateOf(paths) !== firstState) throw new Failed({ kind: 'in-use', path });
    }
  }
}
