import { join, resolve } from 'node:path';
import { refuse } from '../failure/failure.js';
import { decodeSavedText } from '../failure/input.js';
import { LIMITS } from '../limits.js';
import { exists, readWhole } from '../world/files.js';
import type { Job } from '../world/job.js';
import type { Environment } from '../world/protocol.js';
import type { ConfigFile } from './parse.js';
import { readVariable } from './scalars.js';

const FILE_NAME = 'seance.yaml';
const NEAR_NAMES = ['seance.yml', 'seance.yaml.txt', 'séance.yaml', 'séance.yml', 'Seance.yaml'];

export interface ConfigPlace {
  path: string;
  name: string;
  exists: boolean;
}

/** Without this, `add` would start a second config beside the one that the user wrote. */
function* refuseMisnamed(folders: string[]): Job<void> {
  for (const path of folders.flatMap((folder) => NEAR_NAMES.map((name) => join(folder, name)))) {
    if (yield* exists(path))
      throw refuse(
        `There is no ${FILE_NAME}, but there is ${path}`,
        `Rename it to ${FILE_NAME}, or name it with --config.`,
      );
  }
}

/** The config in use or, if there is none, where a new one goes. */
export function* locateConfig(
  environment: Environment,
  chosen: string | undefined,
  { search = true } = {},
): Job<ConfigPlace> {
  const named = chosen || readVariable(environment, 'SEANCE_CONFIG');
  const name = named || FILE_NAME;
  const path = resolve(environment.workFolder, name);
  if (yield* exists(path)) return { path, name, exists: true };
  const personal = join(environment.configFolder, FILE_NAME);
  if (search && !named && (yield* exists(personal))) return { path: personal, name: personal, exists: true };
  if (!named)
    yield* refuseMisnamed(search ? [environment.workFolder, environment.configFolder] : [environment.workFolder]);
  return { path, name, exists: false };
}

/** Text pasted from a web page has no-break spaces where YAML needs plain ones, and old Mac files end lines with CR. */
function withPlainSpacing(text: string): string {
  return text
    .replace(/\r(?!\n)/g, '\n')
    .replace(/^[ \xa0-]*(?:[\w-]+:[ \xa0]*)?/gm, (lead) => lead.replaceAll('\xa0', ' '));
}

export function* readConfigFile(
  { path, name, exists }: ConfigPlace,
  environment: Environment,
): Job<ConfigFile & { bytes: Uint8Array }> {
  if (!exists) {
    const elsewhere = environment.isHomeless ? '' : ` or in ${environment.configFolder}`;
    const where = name === FILE_NAME ? `no ${FILE_NAME} here${elsewhere}` : `${name} does not exist`;
    throw refuse(
      `There is no config: ${where}`,
      'Run `seance init` to write one, or `seance add URL` to start with a podcast.',
    );
  }
  const bytes = yield* readWhole(path, LIMITS.configBytes, name);
  return { path, name, bytes, text: withPlainSpacing(decodeSavedText(bytes, name)) };
}
