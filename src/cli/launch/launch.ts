import fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheFolder } from '../../world/node/user-folders.js';
import { tuneV8 } from './tune.js';

// Starts the bundled command line. Compiling it is a sixth of an idle run, so V8's compiled form is kept in the
// cache folder, as Node 22 and later can do by themselves. Any trouble with that file only costs the time.

/** A hash of the bundle, set by the build. V8 itself tells sources apart by their length alone. */
declare const BUNDLE_HASH: string;

/** V8 drops the code of functions that have not run for a while, so what a long run has left is not worth keeping. */
const LONGEST_KEPT_RUN_SECONDS = 60;

const bundle = join(dirname(fs.realpathSync(process.argv[1] ?? '')), 'cli.cjs');
const command = process.argv.find((word) => /^(plan|apply|sync)$/.test(word)) ?? 'other';
const cache = cacheFolder();
const cacheFile = cache && join(cache, `${command}.code`);

function checksumOf(code: Buffer): number {
  return crc32(code, crc32(BUNDLE_HASH));
}

function readCode(file: string): Buffer | undefined {
  try {
    // Code from another user's folder must not run with our rights, as it would under sudo.
    if (process.getuid && fs.statSync(file).uid !== process.getuid()) return undefined;
    const stored = fs.readFileSync(file);
    return stored.readUInt32BE(stored.length - 4) === checksumOf(stored.subarray(0, -4))
      ? stored.subarray(0, -4)
      : undefined;
  } catch {
    return undefined;
  }
}

function writeCode(file: string, code: Buffer): void {
  try {
    const checksum = Buffer.alloc(4);
    checksum.writeUInt32BE(checksumOf(code));
    fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    fs.writeFileSync(file, Buffer.concat([code, checksum]), { mode: 0o600 });
  } catch {
    // The next run compiles again.
  }
}

const cachedData = cacheFile ? readCode(cacheFile) : undefined;
const script = new Script(fs.readFileSync(bundle, 'utf8'), { filename: bundle, cachedData });
if (cacheFile && (!cachedData || script.cachedDataRejected)) {
  // At exit, and after a good run, because only the functions that have run are compiled.
  process.once('exit', (status) => {
    if (status !== 1 && process.uptime() < LONGEST_KEPT_RUN_SECONDS) writeCode(cacheFile, script.createCachedData());
  });
}
// undici looks at this class, and that would have Node load its own copy of undici, which the command never uses.
Reflect.deleteProperty(globalThis, 'Headers');
const load = createRequire(bundle);
tuneV8(load, command);
script.runInThisContext()(load);
