import type { EpisodeRow } from './data.js';

// How far each episode was heard. The server is read-only, so each browser keeps its own.

export interface Progress {
  seconds: number;
  length: number;
}

/** The last few seconds are credits, which many do not wait for. */
const HEARD_SHARE = 0.98;

export function keyOf({ podcast, id }: EpisodeRow): string {
  return `${podcast}/${id}`;
}

export function recall<Value>(name: string): Value | undefined {
  try {
    return JSON.parse(localStorage.getItem(`seance ${name}`) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

export function keep(name: string, value: unknown): void {
  try {
    localStorage.setItem(`seance ${name}`, JSON.stringify(value ?? null));
  } catch {
    // Storage is off or full. The page works without it.
  }
}

export function progressOf(episode: EpisodeRow): Progress | undefined {
  return recall(keyOf(episode));
}

export function isHeard({ seconds, length }: Progress): boolean {
  return seconds >= length * HEARD_SHARE;
}
