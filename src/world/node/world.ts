import { setMaxListeners } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Failure } from '../../failure/failure.js';
import type { Action, ActionType, Message, World } from '../protocol.js';
import { copy } from './copy.js';
import * as disk from './disk.js';
import { diskFailure } from './errors.js';
import { onceReleased } from './held-files.js';
import type { Http } from './http.js';
import * as processes from './processes.js';

const PROGRESS_EVERY_MS = 250;
const TOUCH_EVERY_MS = 20_000;
const LONG: ReadonlySet<ActionType> = new Set([
  'sleep',
  'list',
  'copy',
  'clone',
  'match',
  'request',
  'peekBody',
  'readBody',
  'saveBody',
  'run',
]);

/** The files that an Action works on, with the one that it writes last. */
function pathsOf(action: Action): string[] {
  if ('path' in action) return [action.path];
  if (!('from' in action)) return [];
  return action.to ? [action.from, action.to] : [action.from];
}

/** The real machine. */
export class NodeWorld implements World {
  private readonly stop = new AbortController();
  private readonly touchTimers = new Map<string, NodeJS.Timeout>();
  private loadedHttp: Promise<Http> | undefined;

  constructor() {
    setMaxListeners(0, this.stop.signal);
  }

  perform(id: number, action: Action, deliver: (message: Message) => void): void {
    let lastProgressMs = performance.now();
    let unreported: number | undefined;
    const progress = (bytes: number) => {
      unreported = bytes;
      if (performance.now() - lastProgressMs >= PROGRESS_EVERY_MS) reportProgress();
    };
    const reportProgress = () => {
      if (unreported !== undefined) deliver({ id, type: 'progress', bytes: unreported });
      lastProgressMs = performance.now();
      unreported = undefined;
    };
    onceReleased(pathsOf(action), () => this.carryOut(action, progress))
      .finally(reportProgress)
      .then(
        (value) => deliver({ id, type: 'done', value: value ?? null }),
        (error: unknown) => deliver({ id, type: 'failed', failure: this.failureOf(error, action) }),
      );
  }

  interrupt(): void {
    this.stop.abort();
    void this.close();
  }

  async close(): Promise<void> {
    await (await this.loadedHttp)?.destroy();
  }

  private failureOf(error: unknown, action: Action): Failure {
    return this.stop.signal.aborted && LONG.has(action.type)
      ? { kind: 'interrupted' }
      : diskFailure(error, pathsOf(action).at(-1) ?? '');
  }

  /** undici is slow to load, and many commands never need it. */
  private http(): Promise<Http> {
    this.loadedHttp ??= import('./http.js').then(({ Http }) => new Http(this.stop.signal));
    return this.loadedHttp;
  }

  private keepFresh(path: string): void {
    const touch = () => fs.utimes(path, new Date(), new Date(), () => {});
    this.touchTimers.set(path, setInterval(touch, TOUCH_EVERY_MS).unref());
  }

  private async carryOut(action: Action, progress: (bytes: number) => void): Promise<unknown> {
    const { signal } = this.stop;
    if (LONG.has(action.type)) signal.throwIfAborted();
    switch (action.type) {
      case 'now':
        return Date.now();
      case 'zoneOffsets':
        return [0, 6].map((month) => new Date(new Date().getFullYear(), month).getTimezoneOffset() * -60_000);
      case 'random':
        return Math.random();
      case 'sleep':
        return sleep(action.ms, null, { signal });
      case 'stat':
        return disk.stat(action.path);
      case 'list':
        return disk.list(action.path);
      case 'realPath':
        return fs.realpathSync(action.path);
      case 'volume':
        return disk.volume(action.path);
      case 'read':
        return disk.read(action);
      case 'write':
        return disk.write(action);
      case 'append':
        return disk.append(action);
      case 'flush':
        return disk.flush(action.path);
      case 'rename':
        return fs.renameSync(action.from, action.to);
      case 'clone':
        return fs.promises.copyFile(action.from, action.to, fs.constants.COPYFILE_FICLONE);
      case 'setTime':
        return disk.setTime(action);
      case 'match':
        return (await import('./match.js')).match(action);
      case 'readTables':
        return (await import('./database.js')).readTables(action);
      case 'remove':
        clearInterval(this.touchTimers.get(action.path));
        return disk.remove(action.path);
      case 'makeFolder':
        return disk.makeFolder(action);
      case 'removeEmptyFolder':
        return disk.removeEmptyFolder(action.path);
      case 'copy':
        return copy(action, signal, progress);
      case 'request':
        return (await this.http()).request(action);
      case 'peekBody':
        return (await this.http()).peek(action);
      case 'readBody':
        return (await this.http()).read(action, progress);
      case 'saveBody':
        return (await this.http()).save(action, progress);
      case 'closeBody':
        return (await this.http()).close(action.body);
      case 'self':
        return processes.self();
      case 'isAlive':
        return processes.isAlive(action.process);
      case 'ageOf':
        return (await import('./process-age.js')).ageOf(action.pid);
      case 'keepFresh':
        return this.keepFresh(action.path);
      case 'run':
        return (await import('./command.js')).run(action, signal);
    }
  }
}
