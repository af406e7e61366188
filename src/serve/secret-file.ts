import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { explain } from '../failure/explain.js';
import { Failed, refuse } from '../failure/failure.js';
import { STATE_FOLDER } from '../library/layout.js';
import { idOf } from '../text/hash.js';
import { codeOf, diskFailure } from '../world/node/errors.js';

const SECRET_BYTES = 16;
const SECRET_FORM = /^[\w-]{20,128}$/;
const OWNER_ONLY = 0o600;

/** The secret lives in the library, to travel with it. Where the library cannot keep it, the spare place does. */
export interface SecretPlaces {
  usual: string;
  spare: string;
}

export function secretPlaces(library: string, configFolder: string): SecretPlaces {
  return {
    usual: join(library, STATE_FOLDER, 'serve-secret'),
    spare: join(configFolder, `serve-secret-${idOf(library)}`),
  };
}

/** Windows has no such modes: there a file has the rights of its folder. */
function isOwnerOnly(path: string): boolean {
  return process.platform === 'win32' || (fs.statSync(path).mode & 0o077) === 0;
}

/** Nothing if the file is absent, another user's, or holds no secret. A failing disk is no reason to make a new one. */
function readSecret(path: string): string | undefined {
  try {
    const text = fs.readFileSync(path, 'utf8').trim();
    return SECRET_FORM.test(text) ? text : undefined;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM'].includes(codeOf(error))) return undefined;
    throw new Failed(diskFailure(error, path));
  }
}

export function findSecret({ usual, spare }: SecretPlaces): { path: string; text: string } | undefined {
  for (const path of [spare, usual]) {
    const text = readSecret(path);
    if (text) return { path, text };
  }
  return undefined;
}

/** Throws if the disk cannot take the file, or ignores its mode, as exFAT and many network mounts do. */
function writeSecret(path: string, text: string): void {
  const aside = `${path}.${randomBytes(4).toString('hex')}.new`;
  fs.writeFileSync(aside, '', { mode: OWNER_ONLY, flag: 'wx' });
  try {
    if (!isOwnerOnly(aside))
      throw new Failed({ kind: 'disk-error', path, detail: 'others could read it on this disk' });
    fs.writeFileSync(aside, `${text}\n`, { flush: true });
    fs.renameSync(aside, path);
  } finally {
    fs.rmSync(aside, { force: true });
  }
}

export function makeSecret({ usual, spare }: SecretPlaces): string {
  const text = randomBytes(SECRET_BYTES).toString('hex');
  // A secret in the library that we cannot read is another user's, whose subscriptions depend on it.
  const isTaken = fs.existsSync(usual) && !isReadable(usual);
  if (!fs.existsSync(spare) && !isTaken) {
    try {
      writeSecret(usual, text);
      return text;
    } catch {
      // The library is read-only, not there yet, or on a disk with no file modes.
    }
  }
  try {
    fs.mkdirSync(dirname(spare), { recursive: true, mode: 0o700 });
    writeSecret(spare, text);
    return text;
  } catch (error) {
    const { message } = explain(error instanceof Failed ? error.failure : diskFailure(error, spare));
    throw refuse(
      `Neither the library nor the config folder can keep the secret address: ${message}`,
      'Let this user write to one of them, or set XDG_CONFIG_HOME to a folder that it can write to.',
    );
  }
}

function isReadable(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

/** A copy or a restored backup may have lost the file's mode. */
export function restrictToOwner(path: string, warn: (message: string) => void): void {
  if (isOwnerOnly(path)) return;
  try {
    fs.chmodSync(path, OWNER_ONLY);
  } catch {
    // The warning below covers it.
  }
  if (!isOwnerOnly(path)) warn(`Others can read the secret in ${path}. Run \`seance serve --renew\` for a new one.`);
}
