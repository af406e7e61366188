import { spawn } from 'node:child_process';
import { Failed } from '../../failure/failure.js';
import type { ActionOf, ValueOf } from '../protocol.js';
import { codeOf } from './errors.js';

const OUTPUT_TAIL_CHARS = 2000;
const OUTPUT_GRACE_MS = 100;

export function run({ argv, folder, env }: ActionOf<'run'>, signal: AbortSignal): Promise<ValueOf<'run'>> {
  const [command = '', ...args] = argv;
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {
      cwd: folder,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      signal,
    });
    const streams = [child.stdout, child.stderr];
    let output = '';
    for (const stream of streams) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        output = (output + text).slice(-OUTPUT_TAIL_CHARS);
      });
    }
    const letGo = () => {
      for (const stream of streams) stream.destroy();
      child.unref();
    };
    child.on('error', (error) => {
      letGo();
      const why = codeOf(error) === 'ENOENT' ? 'it was not found' : codeOf(error);
      reject(new Failed({ kind: 'command', detail: `could not start: ${why}` }));
    });
    // Something that the command left running may hold its output open for ever.
    child.on('exit', () => setTimeout(letGo, OUTPUT_GRACE_MS).unref());
    child.on('close', (code, signalName) => resolve({ status: code ?? signalName ?? 'unknown', output }));
  });
}
