// Installs the locked dependencies if they are not there, so that every script works on a fresh clone.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';

export function ensureInstalled() {
  if (fs.existsSync('node_modules/esbuild') && fs.existsSync('node_modules/typescript')) return;
  // Under `npm install --global git+…`, these settings are inherited and would send the packages elsewhere.
  const flags = [
    '--global=false',
    '--location=project',
    '--prefix=.',
    '--include=dev',
    '--ignore-scripts',
    '--dry-run=false',
  ];
  const npm = process.env.npm_execpath?.endsWith('npm-cli.js') ? [process.execPath, process.env.npm_execpath] : ['npm'];
  const { status } = spawnSync(npm[0], [...npm.slice(1), 'ci', '--no-audit', '--no-fund', ...flags], {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}
