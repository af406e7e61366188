import { basename, dirname } from 'node:path';
import { refuse } from '../failure/failure.js';
import { exists } from '../world/files.js';
import type { Job } from '../world/job.js';
import type { Environment } from '../world/protocol.js';
import type { Config } from './config.js';
import { locateConfig, readConfigFile } from './locate.js';
import { parseConfig } from './parse.js';
import { foreignVariable } from './scalars.js';

function shellSyntaxAdvice(folderName: string): string | undefined {
  const variable = foreignVariable(folderName);
  if (variable) return `To read the variable, write \${${variable.name}}; for your home folder, write ~`;
  return /^(~|\$[a-z(])/.test(folderName)
    ? `A config reads only \${NAME} for a variable, and ~/ for your own home folder`
    : undefined;
}

/** A folder called $HOME is a slip, unless it is there already: then it may hold a library. */
function* checkLibraryName({ library }: Config): Job<void> {
  for (let folder = library; folder !== dirname(folder); folder = dirname(folder)) {
    const advice = shellSyntaxAdvice(basename(folder));
    if (advice && !(yield* exists(folder))) {
      throw refuse(
        `\`library\` would make a folder called ${basename(folder)}, in ${dirname(folder)}`,
        `${advice}. If you do mean that name, create the folder first.`,
      );
    }
  }
}

export function* loadConfig(
  environment: Environment,
  chosen: string | undefined,
  options?: { allowUnset: boolean },
): Job<Config> {
  const file = yield* readConfigFile(yield* locateConfig(environment, chosen), environment);
  const config = parseConfig(file, environment, options);
  yield* checkLibraryName(config);
  return config;
}
