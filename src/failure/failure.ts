import type { DiskFailure } from './disk.js';

export const LINE_FAILURE_KINDS = [
  'unreachable',
  'dropped',
  'stalled',
  'certificate',
  'tls',
  'proxy',
  'bad-reply',
] as const;
export type LineFailureKind = (typeof LINE_FAILURE_KINDS)[number];

/** Everything that can go wrong without being a bug, as plain data. `explain` puts it into words. */
export type Failure =
  | DiskFailure
  | { kind: LineFailureKind; url: string; detail?: string; hop?: number }
  | { kind: 'http'; url: string; status: number; hop?: number }
  | { kind: 'redirects'; url: string }
  | { kind: 'rate-limited'; url: string; waitMs: number }
  | { kind: 'too-large'; what: string; limit: string }
  | { kind: 'web-page'; feedLink?: string }
  | { kind: 'not-a-feed' | 'truncated-feed' | 'not-cached' | 'live-stream' | 'endless' | 'interrupted' }
  | { kind: 'wrong-content'; wanted: string; found: string }
  | { kind: 'stale'; detail: string }
  | { kind: 'locked'; holder: string; path: string }
  | { kind: 'command'; detail: string; setting?: 'afterDownload' | 'afterSync' }
  | { kind: 'refused'; message: string; advice: string }
  | { kind: 'unexpected' | 'bug'; detail: string };

/** Carries a Failure up through jobs. */
export class Failed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.kind);
  }
}

/** For input that cannot be used as it is. */
export function refuse(message: string, advice: string): Failed {
  return new Failed({ kind: 'refused', message, advice });
}

export function failureOf(error: unknown): Failure {
  if (error instanceof Failed) return error.failure;
  return { kind: 'bug', detail: error instanceof Error ? error.message : String(error) };
}

export function isTransient(failure: Failure): boolean {
  if (failure.kind === 'http') return failure.status === 408 || failure.status === 429 || failure.status >= 500;
  return ['unreachable', 'dropped', 'stalled', 'rate-limited'].includes(failure.kind);
}

/** Whether the cause lies with the host, so that it may be one that the user can do nothing about. */
export function isHostsDoing({ kind }: Failure): boolean {
  const ofTheLine = ['unreachable', 'dropped', 'stalled', 'certificate', 'tls', 'bad-reply', 'http', 'redirects'];
  return [...ofTheLine, 'web-page', 'not-a-feed', 'truncated-feed', 'too-large'].includes(kind);
}

/** Whether a body was a playlist, of HLS or another kind, in place of a file. */
export function isStream({ found }: Failure & { kind: 'wrong-content' }): boolean {
  return found.includes('stream');
}

/** How hosts refuse a signed link whose time is up: S3 with 400 or 403, others with 401, 404 or 410, or with a page. */
export function mayBeExpiredLink(failure: Failure): boolean {
  if (failure.kind === 'http') return [400, 401, 403, 404, 410].includes(failure.status);
  return failure.kind === 'wrong-content' && !isStream(failure);
}

/** After one of these no other job can succeed, so the run stops. */
export function endsRun(failure: Failure): boolean {
  return ['disk-full', 'read-only', 'disk-gone', 'interrupted'].includes(failure.kind);
}
