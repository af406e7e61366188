import type { DiskFailureKind } from '../../failure/disk.js';
import { type Failure, failureOf } from '../../failure/failure.js';

export function codeOf(error: unknown): string {
  if (!(error instanceof Error)) return '';
  if ('code' in error && typeof error.code === 'string') return error.code;
  return codeOf(error instanceof AggregateError ? error.errors[0] : error.cause);
}

/** Some network and FUSE file systems have nothing to flush. */
export function cannotFlush(error: unknown): boolean {
  return ['EINVAL', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error));
}

const DISK: Record<string, [DiskFailureKind, string?]> = {
  ENOENT: ['not-found'],
  EEXIST: ['exists'],
  ENOSPC: ['disk-full'],
  EDQUOT: ['disk-full'],
  EROFS: ['read-only'],
  EACCES: ['denied'],
  EPERM: ['denied'],
  EBUSY: ['in-use'],
  ESTALE: ['disk-gone', 'stale network mount'],
  ENODEV: ['disk-gone', 'no such device'],
  ENOTCONN: ['disk-gone', 'not connected'],
  EHOSTDOWN: ['disk-gone', 'its host is down'],
  EIO: ['disk-error', 'input/output error'],
  EISDIR: ['disk-error', 'it is a folder'],
  ENOTDIR: ['disk-error', 'a part of the path is not a folder'],
  EFBIG: ['disk-error', 'the file is larger than this file system or process allows'],
  EXDEV: ['other-disk'],
  ENAMETOOLONG: ['disk-error', 'the name is too long for this file system'],
};

export function diskFailure(error: unknown, path: string): Failure {
  const code = codeOf(error);
  if (!/^E[A-Z]+$|^UNKNOWN$/.test(code)) return failureOf(error);
  const [kind, detail] = DISK[code] ?? ['disk-error', code];
  return detail ? { kind, path, detail } : { kind, path };
}
