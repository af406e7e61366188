import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { hostname } from 'node:os';
import { Failed } from '../../failure/failure.js';
import type { ActionOf, ProcessMark, ValueOf } from '../protocol.js';
import { codeOf } from './errors.js';

const OUTPUT_TAIL_CHARS = 2000;
const OUTPUT_GRACE_MS = 100;

function orBlank(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** On Linux: which boot the process belongs to and when in it the process started. Blank elsewhere. */
function birthOf(pid: number): string {
  return orBlank(() => {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = orBlank(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').slice(0, 8));
    return fields[0] === 'Z' ? 'zombie' : `${boot}${fields[19]}`;
  });
}

export function self(): ProcessMark {
  // Containers may share a host name and still number their processes apart.
  const namespace = orBlank(() => fs.readlinkSync('/proc/self/ns/pid').replace(/\D/g, ''));
  return { machine: `${hostname()}+${namespace}`, pid: process.pid, birth: birthOf(process.pid) };
}

export function isAlive({ pid, birth }: ProcessMark): boolean {
  const current = birthOf(pid);
  if (current && birth) return current === birth;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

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
