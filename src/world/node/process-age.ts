import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const LIMIT_MS = 15_000;

/** Reads seconds, or the `[[days-]hours:]minutes:seconds` of ps. */
export function parseAge(text: string): number | null {
  if (!/^((\d+-)?(\d+:)?\d+:)?\d+$/.test(text.trim())) return null;
  const [seconds = 0, minutes = 0, hours = 0, days = 0] = text.split(/[-:]/).map(Number).reverse();
  return (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000;
}

function ageCommand(pid: number): [command: string, args: string[]] {
  if (process.platform !== 'win32') return ['/bin/ps', ['-o', 'etime=', '-p', String(pid)]];
  const started = `(Get-Process -Id ${pid}).StartTime.ToUniversalTime()`;
  return [
    `${process.env.SystemRoot}\\System32\\WindowsPowerShell\\v1.0\\powershell.exe`,
    ['-NoProfile', '-NonInteractive', '-Command', `[long]([DateTime]::UtcNow - ${started}).TotalSeconds`],
  ];
}

/** Starts a program to find out, so it is for the rare run that meets another's lock. */
export async function ageOf(pid: number): Promise<number | null> {
  // Linux tells processes apart by their birth, and a mark with none was made without a view of them.
  if (process.platform === 'linux') return null;
  try {
    return parseAge((await promisify(execFile)(...ageCommand(pid), { timeout: LIMIT_MS, windowsHide: true })).stdout);
  } catch {
    return null;
  }
}
