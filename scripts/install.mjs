// What the build has to know about npm.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** Installs the locked packages if they are not there, so that every script works on a fresh clone. */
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

/**
 * To build a package from git, npm runs `npm install` in a temporary clone, and passes `--global` on. That links the
 * clone in where the package is about to be unpacked, and the link dangles once the clone is deleted. It happens to
 * any package with a `build` or `prepare` script. npm waits for the build, and does nothing else there meanwhile.
 */
export function makeRoomForGlobalInstall() {
  const { npm_config_global_prefix: prefix } = process.env;
  if (!prefix || !path.basename(process.cwd()).startsWith('git-clone')) return;
  const link = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'seance');
  const isLink = fs.lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink || !fs.existsSync(link) || fs.realpathSync(link) !== fs.realpathSync('.')) return;
  fs.unlinkSync(link);
  fs.mkdirSync(link);
}
