import type { Problem } from './failure/explain.js';

/** What a job works on. A feed has no episode. */
export interface Subject {
  podcast: string;
  podcastId: string;
  episode?: string;
  episodeId?: string;
}

export type Stage =
  'fetch' | 'adopt' | 'move' | 'download' | 'tag' | 'publish' | 'write' | 'run' | 'remove' | 'restore' | 'verify';

/** What a job says about itself. The driver adds the subject. */
export type JobEvent =
  | { type: 'step'; op: Stage }
  | { type: 'progress'; bytes: number; totalBytes?: number }
  | {
      type: 'wait';
      reason: 'response' | 'retry' | 'rate-limit' | 'turn';
      host?: string;
      ms?: number;
      problem?: Problem;
    }
  | { type: 'warning'; message: string };

export interface Summary {
  done: number;
  /** Found done already, or held back. */
  skipped: number;
  failed: number;
  /** Episodes that were pruned. */
  removed: number;
  /** Not finished, because the run stopped early. */
  remaining: number;
  downloadedBytes: number;
  interrupted: boolean;
}

export type Event =
  | (JobEvent & Subject)
  | { type: 'phase'; phase: 'feeds' | 'apply' | 'verify'; jobs: number; bytes: number }
  | ({ type: 'done'; ops: Stage[]; path?: string } & Subject)
  | ({ type: 'skipped' | 'fetched' } & Subject)
  | ({ type: 'failed'; problem: Problem } & Partial<Subject>)
  | ({ type: 'warning'; message: string } & Partial<Subject>)
  | ({ type: 'summary' } & Summary);

export type Listener = (event: Event) => void;
