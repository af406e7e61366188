// Bundles the command and the API into dist/, with every package that they use. Installing Séance installs nothing
// else, so there is nothing for a global install from git to unpack while npm is still building the clone.
import { createHash, hash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { writeLicenses } from './build-licenses.mjs';
import { writeTypes } from './build-types.mjs';
import { ensureInstalled, makeRoomForGlobalInstall } from './install.mjs';

ensureInstalled();
const esbuild = await import('esbuild');
const { buildPage } = await import('./build-page.mjs');

/** Packages that only some users need. For the command each is a file of its own, which an idle run never reads. */
const SEPARATE_PACKAGES = JSON.parse(fs.readFileSync('src/cli/launch/separate-packages.json', 'utf8'));
const vendorFile = (name) => `vendor/${name.replaceAll('/', '-')}.cjs`;
const bundledFiles = [];

async function bundle(options) {
  const { metafile } = await esbuild.build({
    bundle: true,
    minify: true,
    legalComments: 'none',
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    supported: { 'dynamic-import': false },
    logLevel: 'warning',
    metafile: true,
    ...options,
  });
  bundledFiles.push(...Object.keys(metafile.inputs));
}

/** A plugin that leaves these packages out of a bundle, which then loads them from dist/vendor. */
function fromVendor(names) {
  const resolve = ({ path: name }) =>
    names.includes(name) ? { path: `./${vendorFile(name)}`, external: true } : undefined;
  return { name: 'from vendor', setup: (bundler) => bundler.onResolve({ filter: /^[^.]/ }, resolve) };
}

/** Changes with the source or a package, so that one build never trusts what another has cached. */
function hashOfSources() {
  const sources = fs.readdirSync('src', { recursive: true }).map((name) => path.join('src', name));
  const digest = createHash('sha256');
  for (const file of [...sources.sort(), 'package.json', 'package-lock.json']) {
    if (fs.statSync(file, { throwIfNoEntry: false })?.isFile()) digest.update(file).update(fs.readFileSync(file));
  }
  return digest.digest('hex');
}

fs.rmSync('dist', { recursive: true, force: true });
const define = { BUILD_HASH: JSON.stringify(hashOfSources()) };

for (const name of [...SEPARATE_PACKAGES, 'sql.js']) {
  await bundle({ entryPoints: [name], outfile: `dist/${vendorFile(name)}` });
}
// sql.js looks for its WebAssembly beside itself.
fs.copyFileSync('node_modules/sql.js/dist/sql-wasm.wasm', 'dist/vendor/sql-wasm.wasm');

// One script, which the launcher can keep compiled. Its parts still run only when they are first imported.
await bundle({
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/cli.cjs',
  plugins: [fromVendor([...SEPARATE_PACKAGES, 'sql.js'])],
  define: { ...define, PAGE_FILES: JSON.stringify(await buildPage()) },
  banner: { js: '(function(require){' },
  footer: { js: '})' },
});
// esbuild leaves regular expressions as they are, and one character beyond ASCII doubles the script in memory.
const escaped = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
fs.writeFileSync('dist/cli.cjs', fs.readFileSync('dist/cli.cjs', 'utf8').replace(/[\x80-\uffff]/g, escaped));
await bundle({
  entryPoints: ['src/cli/launch/launch.ts'],
  outfile: 'dist/seance.cjs',
  banner: { js: '#!/usr/bin/env node' },
  define: { BUNDLE_HASH: JSON.stringify(hash('sha256', fs.readFileSync('dist/cli.cjs'))) },
});
fs.chmodSync('dist/seance.cjs', 0o755);

await bundle({
  entryPoints: ['src/index.ts'],
  outdir: 'dist',
  format: 'esm',
  splitting: true,
  chunkNames: 'api-[hash]',
  supported: {},
  minify: false,
  plugins: [fromVendor(['sql.js'])],
  define,
  // The CommonJS packages in it need `require` for Node's own modules.
  banner: {
    js: "import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);",
  },
});

writeTypes();
// uqr is in the bundle of the page that `serve` sends.
writeLicenses([...bundledFiles, 'node_modules/uqr']);
makeRoomForGlobalInstall();
