// Writes the API's type declarations into dist/types.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const TYPES = 'dist/types';
const ZOD_FOLDERS = ['mini', 'v4/mini', 'v4/core', 'v4/locales'];

/** A plan's types are inferred from its schema, and zod is not installed with Séance, so its declarations go along. */
function includeZod() {
  for (const file of fs.readdirSync(TYPES, { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    const up = path.posix.relative(path.posix.dirname(file.replaceAll('\\', '/')), '.') || '.';
    const text = fs.readFileSync(path.join(TYPES, file), 'utf8');
    fs.writeFileSync(path.join(TYPES, file), text.replace(/(['"])zod\/mini\1/g, `'${up}/zod/mini/index.js'`));
  }
  for (const folder of ZOD_FOLDERS) {
    fs.cpSync(`node_modules/zod/${folder}`, `${TYPES}/zod/${folder}`, {
      recursive: true,
      filter: (file) => file.endsWith('.d.ts') || file.endsWith(path.normalize(folder)),
    });
  }
}

export function writeTypes() {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: ['ignore', 2, 2] });
  includeZod();
}
