// Bundles the command and the API into dist/.
import { isAscii } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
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
const shared = {
  bundle: true,
  minify: true,
  legalComments: 'none',
  platform: 'node',
  target: 'node20',
  supported: { 'dynamic-import': false },
  logLevel: 'warning',
};

// An idle run needs none of these, so each is a file of its own that it does not even read.
const VENDOR = {
  'node-id3': 'id3',
  listr2: 'listr',

  'fast-xml-parser': 'xml',
  'entities/decode': 'entities',
};
const vendorFiles = {
  name: 'vendor files',
  setup: (bundler) =>
    bundler.onResolve(
      { filter: /^[^.]/ },
      ({ path: name }) => VENDOR[name] && { path: `./vendor/${VENDOR[name]}.cjs`, external: true },
    ),
};
for (const [name, file] of Object.entries(VENDOR)) {
  await build({ ...shared, entryPoints: [name], outfile: `dist/vendor/${file}.cjs`, format: 'cjs' });
}
// One script, which the launcher can keep compiled. Its parts still run only when they are first imported.
await build({
  ...shared,
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/cli.cjs',
  format: 'cjs',
  plugins: [vendorFiles],
  external: ['sql.js'],
  banner: { js: '(function(require){' },
  footer: { js: '})' },
});
if (!isAscii(fs.readFileSync('dist/cli.cjs')))
  throw new Error('The launcher reads dist/cli.cjs as ASCII: escape the other characters in regular expressions.');
await build({
  ...shared,
  entryPoints: ['src/cli/launch/launch.ts'],
  outfile: 'dist/seance.cjs',
  format: 'cjs',
  banner: { js: '#!/usr/bin/env node' },
  define: { BUNDLE_HASH: JSON.stringify(hash('sha256', fs.readFileSync('dist/cli.cjs'))) },
});
// The API uses the installed packages, so that a program shares them with its own.
await build({
  ...shared,
  entryPoints: ['src/index.ts'],
  outdir: 'dist',
  format: 'esm',
  splitting: true,
  supported: {},
  packages: 'external',
  minify: false,
  chunkNames: 'chunks/[name]-[hash]',
});
fs.chmodSync('dist/seance.cjs', 0o755);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: ['ignore', 2, 2] });
clearLinkToClone();
