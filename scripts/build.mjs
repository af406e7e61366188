// Bundles the command and the API into dist/, in chunks that load only when they are needed.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ensureInstalled } from './install.mjs';

/** Installing globally from git, npm leaves a link to its temporary clone where the package has to be unpacked. */
function clearLinkToClone() {
  const { npm_config_global: isGlobal, npm_config_global_prefix: prefix } = process.env;
  if (isGlobal !== 'true' || !prefix || !process.cwd().includes('git-clone')) return;
  const link = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'seance');
  if (!fs.lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  fs.unlinkSync(link);
  fs.mkdirSync(link);
}

ensureInstalled();
const { build } = await import('esbuild');

fs.rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: { seance: 'src/cli/main.ts', index: 'src/index.ts' },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  minify: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
  logLevel: 'warning',
});
fs.writeFileSync('dist/seance.js', `#!/usr/bin/env node\n${fs.readFileSync('dist/seance.js', 'utf8')}`);
fs.chmodSync('dist/seance.js', 0o755);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: ['ignore', 2, 2] });
clearLinkToClone();
