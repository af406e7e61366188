import { resolve } from 'node:path';
import type { Listener } from '../events.js';
import { explain } from '../failure/explain.js';
import { failureOf, refuse } from '../failure/failure.js';
import { tooLarge } from '../failure/input.js';
import { problemText, warningLine } from '../ui/closing.js';
import { paintFor } from '../ui/paint.js';
import { type Mode, modeFor, Reporter } from '../ui/reporter.js';
import { type Wrap, wrapFor, wrapText } from '../ui/wrap.js';
import { Driver } from '../world/driver.js';
import { readWhole } from '../world/files.js';
import { readEnvironment } from '../world/node/environment.js';
import { codeOf } from '../world/node/errors.js';
import { NodeWorld } from '../world/node/world.js';
import { EXIT, type ExitStatus } from './exit.js';

/** How long a signal waits for jobs to put their work away. Stopping at any point is safe. */
const GRACE_MS = 1500;

export interface Flags {
  config?: string;
  json?: boolean;
  markdown?: boolean;
  all?: boolean;
  out?: string;
  offline?: boolean;
  detailedExitcode?: boolean;
  concurrency?: number;
  quiet?: boolean;
  dryRun?: boolean;
  name?: string;
  latest?: number;
  mark?: boolean;
  includePrivate?: boolean;
  refresh?: boolean;
  retag?: boolean;
  again?: boolean;
  /** In milliseconds. */
  every?: number;
  host?: string;
  port?: number;
  url?: string;
  renew?: boolean;
  private?: boolean;
}

export type Handler = (context: Context, args: string[]) => Promise<ExitStatus>;

/** What every command works with. */
export class Context {
  readonly environment = readEnvironment();
  readonly world = new NodeWorld();
  readonly driver = new Driver(this.world, (event) => this.listen?.(event));
  /** The status that the process will exit with, whatever the command returns, as after a signal. */
  forcedStatus: ExitStatus | undefined;
  private listen: Listener | undefined;
  private readonly stop = new AbortController();
  /** Aborted when the command has to end, as on SIGTERM. */
  readonly stopping: AbortSignal = this.stop.signal;

  constructor(readonly flags: Flags) {}

  interrupt(forcedStatus?: ExitStatus): void {
    this.forcedStatus ??= forcedStatus;
    this.driver.interrupt();
    this.stop.abort();
  }

  /** Gives `work` a World and a Driver of its own, so that a long-lived command keeps nothing from round to round. */
  async inRound<T>(work: (round: Context) => Promise<T>): Promise<T> {
    const round = new Context(this.flags);
    const interrupt = () => round.interrupt(this.forcedStatus);
    if (this.stopping.aborted) interrupt();
    this.stopping.addEventListener('abort', interrupt);
    try {
      return await work(round);
    } finally {
      this.stopping.removeEventListener('abort', interrupt);
      await round.world.close();
    }
  }

  print(text: string): void {
    process.stdout.write(text);
  }

  warn(message: string): void {
    if (!this.flags.quiet) process.stderr.write(warningLine({ type: 'warning', message }, paintFor(process.stderr)));
  }

  wrapper(): Promise<Wrap> {
    return wrapFor(process.stdout);
  }

  async printWrapped(text: string): Promise<void> {
    this.print(wrapText(text, await this.wrapper()));
  }

  /** Shows the status of `work` while it runs, and clears it away before anything else is printed. */
  async watching<T>(
    work: () => Promise<T>,
    {
      mode = modeFor({ quiet: this.flags.quiet }),
      workers = 8,
      listen,
    }: { mode?: Mode; workers?: number; listen?: Listener } = {},
  ): Promise<T> {
    const reporter = new Reporter(mode, workers);
    this.listen = (event) => {
      reporter.listen(event);
      listen?.(event);
    };
    try {
      return await work();
    } finally {
      await reporter.close();
      this.listen = undefined;
    }
  }

  /** A file named on the command line, or standard input for `-`. */
  async readInput(file: string, maxBytes: number): Promise<{ bytes: Uint8Array; name: string }> {
    if (/^https?:\/\//i.test(file))
      throw refuse('This takes a file, not an address', 'Save it first. For a feed, run `seance add URL`.');
    if (file !== '-') return { name: file, bytes: await this.driver.run(readWhole(resolve(file), maxBytes, file)) };
    if (process.stdin.isTTY)
      throw refuse('"-" reads standard input, which is a terminal', 'Pipe the file in, or give its path.');
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge('Standard input', maxBytes);
      chunks.push(chunk);
    }
    return { name: 'Standard input', bytes: Buffer.concat(chunks) };
  }
}

/** Prints why a command failed. */
export function complain(error: unknown): ExitStatus {
  const failure = failureOf(error);
  if (failure.kind !== 'interrupted') process.stderr.write(problemText(explain(failure), paintFor(process.stderr)));
  return EXIT.failed;
}

function drained(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', () => setImmediate(resolve)));
}

/** Runs a command and ends the process. Every exit status is decided here or by the command's return value. */
export async function runCommand(handler: Handler, args: string[], flags: Flags): Promise<never> {
  const context = new Context(flags);
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      if (context.forcedStatus) process.exit(context.forcedStatus);
      context.interrupt(EXIT[signal]);
      setTimeout(() => process.exit(EXIT[signal]), GRACE_MS);
    });
  }
  process.stdout.on('error', (error) => {
    if (codeOf(error) === 'EPIPE' || context.forcedStatus) return context.interrupt();
    process.stderr.write(`error: Cannot write to standard output (${codeOf(error)}).\n`);
    context.interrupt(EXIT.failed);
  });

  process.on('uncaughtException', (error) => process.exit(complain(error)));

  const status = await handler(context, args).catch(complain);
  await Promise.all([drained(process.stdout), drained(process.stderr)]);
  process.exit(context.forcedStatus ?? status);
}
