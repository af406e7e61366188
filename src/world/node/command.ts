import { spawn } from 'node:child_process';
import { Failed } from '../../failure/failure.js';
import type { ActionOf, ValueOf } from '../protocol.js';
import { findBatch, isBatchName, throughCmd } from './batch.js';
import { codeOf } from './errors.js';

const OUTPUT_TAIL_CHARS = 2000;
const OUTPUT_GRACE_MS = 100;
const WHY_NOT_STARTED: Record<string, string> = {
  ENOENT: 'it was not found',
  EACCES: 'it is not executable',
  EFTYPE: 'it is not a program; put the one that runs it first',
  E2BIG: 'its arguments are too long',
};

type Ending = ValueOf<'run'>;

function start({ argv, folder, env }: ActionOf<'run'>, signal: AbortSignal, verbatim = false): Promise<Ending> {
  const [command = '', ...args] = argv;
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {
      cwd: folder,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsVerbatimArguments: verbatim,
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
      reject(error);
    });
    // Something that the command left running may hold its output open for ever.
    child.on('exit', () => setTimeout(letGo, OUTPUT_GRACE_MS).unref());
    child.on('close', (code, signalName) => resolve({ status: code ?? signalName ?? 'unknown', output }));
  });
}

function notStarted(code: string): Failed {
  return new Failed({ kind: 'command', detail: `could not start: ${WHY_NOT_STARTED[code] ?? code}` });
}

/** A program comes first, and then a script of that name. */
async function startOnWindows(action: ActionOf<'run'>, signal: AbortSignal): Promise<Ending> {
  const [command = '', ...args] = action.argv;
  try {
    if (!isBatchName(command)) return await start(action, signal);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
  const script = findBatch(command, action.folder);
  if (!script) throw notStarted('ENOENT');
  return start({ ...action, ...throughCmd({ argv: [script, ...args], env: action.env }) }, signal, true);
}

export async function run(action: ActionOf<'run'>, signal: AbortSignal): Promise<Ending> {
  try {
    return await (process.platform === 'win32' ? startOnWindows(action, signal) : start(action, signal));
  } catch (error) {
    throw error instanceof Failed ? error : notStarted(codeOf(error));
  }
}
