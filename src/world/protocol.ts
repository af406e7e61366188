import type { Failure } from '../failure/failure.js';
import type { HttpExchanges } from './http-protocol.js';

export interface Span {
  start: number;
  end: number;
}

/** Part of a file to be: new bytes, or a span of the source, whose Ogg pages may need new numbers. */
export type Piece = Uint8Array | (Span & { renumber?: { serial: number; by: number } });

export interface FileInfo {
  kind: 'file' | 'folder' | 'other';
  size: number;
  modifiedMs: number;
}

export interface FolderEntry extends FileInfo {
  name: string;
}

export interface Copied {
  size: number;
  checksum: string;
  audioChecksum: string;
}

export type Row = Record<string, string | number | null>;

export interface ProcessMark {
  /** Process ids can be compared within one machine only. */
  machine: string;
  pid: number;
  /** Tells a process from a later one with the same id, where the system says when it started. */
  birth: string;
}

/** Each Action's fields, and the value that answers it. */
export interface Exchanges extends HttpExchanges {
  now: [unknown, number];
  /** How many milliseconds the local time is ahead of UTC, in January and in July. */
  zoneOffsets: [unknown, number[]];
  random: [unknown, number];
  sleep: [{ ms: number }, null];

  stat: [{ path: string }, FileInfo | null];
  list: [{ path: string }, FolderEntry[] | null];
  realPath: [{ path: string }, string];
  /** The mount point that holds the path, and its free bytes: Infinity if it reports no size. */
  volume: [{ path: string }, { root: string; freeBytes: number }];
  read: [{ path: string; start?: number; length: number }, Uint8Array];
  write: [{ path: string; bytes: Uint8Array; ownerOnly?: boolean; modeFrom?: string }, null];
  append: [{ path: string; bytes: Uint8Array }, null];
  /** Makes a file's bytes, or a folder's names, survive a power cut. */
  flush: [{ path: string }, null];
  rename: [{ from: string; to: string }, null];
  /** Copies a file, sharing its blocks where the disk can. */
  clone: [{ from: string; to: string }, null];
  setTime: [{ path: string; modifiedMs: number }, null];
  remove: [{ path: string }, null];
  makeFolder: [{ path: string; parents?: boolean; ownerOnly?: boolean }, null];
  removeEmptyFolder: [{ path: string }, boolean];
  /** Joins the pieces into `to`, or with no `to` only takes their checksums. `audio` is a span of `from`. */
  copy: [{ from: string; to?: string; pieces: Piece[]; audio: Span; modeFrom?: string }, Copied];

  /** Whether each text fits any of the patterns, case aside; null if that takes longer than `limitMs`. */
  match: [{ patterns: string[]; texts: string[]; limitMs: number }, boolean[] | null];
  /**
   * The rows of these tables in an SQLite file, which is only read. null for a table that it lacks.
   * With `columns`, only those of them that a table has.
   */
  readTables: [{ path: string; tables: string[]; columns?: string[] }, (Row[] | null)[]];

  self: [unknown, ProcessMark];
  isAlive: [{ process: ProcessMark }, boolean];
  /** How many milliseconds ago the process started; null if the system does not say. */
  ageOf: [{ pid: number }, number | null];
  /** Keeps touching the file until it is removed, for other machines to see. */
  keepFresh: [{ path: string }, null];
  run: [{ argv: string[]; folder: string; env: Record<string, string> }, { status: number | string; output: string }];
}

export type ActionType = keyof Exchanges;
export type ActionOf<T extends ActionType> = { type: T } & Exchanges[T][0];
export type Action = { [T in ActionType]: ActionOf<T> }[ActionType];
export type ValueOf<T extends ActionType> = Exchanges[T][1];

/** `id` is that of the Action being answered. Any number of `progress` come before one `done` or `failed`. */
export type Message =
  | { id: number; type: 'done'; value: unknown }
  | { id: number; type: 'failed'; failure: Failure }
  | { id: number; type: 'progress'; bytes: number };

export interface World {
  perform(id: number, action: Action, deliver: (message: Message) => void): void;
  /** Fails the long Actions, now and from here on, with `interrupted`. Short ones still work, for cleaning up. */
  interrupt(): void;
}

/** What the logic may know about the machine. */
export interface Environment {
  /** As in `process.platform`: `win32` on Windows. */
  platform?: string;
  variables: Readonly<Record<string, string | undefined>>;
  workFolder: string;
  /** A user in a container may have no home. There is then no cache, and the other folders do not exist. */
  isHomeless?: boolean;
  homeFolder: string;
  configFolder: string;
  cacheFolder: string | undefined;
  musicFolder: string;
}
