import fs from 'node:fs';
import { hostname } from 'node:os';
import type { ProcessMark } from '../protocol.js';
import { codeOf } from './errors.js';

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
