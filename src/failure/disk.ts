export const DISK_FAILURE_KINDS = [
  'not-found',
  'exists',
  'occupied',
  'disk-full',
  'read-only',
  'denied',
  'in-use',
  'cannot-append',
  'other-disk',
  'disk-gone',
  'disk-error',
] as const;
export type DiskFailureKind = (typeof DISK_FAILURE_KINDS)[number];

export interface DiskFailure {
  kind: DiskFailureKind;
  path: string;
  detail?: string;
}

export function isDiskFailure(failure: { kind: string }): failure is DiskFailure {
  return DISK_FAILURE_KINDS.some((kind) => kind === failure.kind);
}

export function diskWords(failure: DiskFailure): [message: string, advice: string] {
  const why = failure.detail ? `: ${failure.detail}` : '';
  switch (failure.kind) {
    case 'not-found':
      return [`${failure.path} does not exist`, 'Check the path.'];
    case 'exists':
    case 'occupied':
      return [`${failure.path} is taken by another file`, 'Move that file away, or plan again to get another name.'];
    case 'disk-full':
      return [
        `The disk is full, or over quota, at ${failure.path}`,
        'Free some space and run again; partial work is kept.',
      ];
    case 'read-only':
      return [`${failure.path} is on a read-only file system`, 'Mount it for writing and run again.'];
    case 'denied':
      return [`Permission denied for ${failure.path}`, 'Give this user access to it and run again.'];
    case 'in-use':
      return [`${failure.path} is open in another program`, 'Close it there, and run again.'];
    case 'cannot-append':
      return [
        `${failure.path} is on a mount that cannot append to a file`,
        'Mount it with a write cache (for rclone, `--vfs-cache-mode writes`), or keep the library on another disk.',
      ];
    case 'other-disk':
      return [`${failure.path} is on another file system than its folder`, 'Mount the folder, not the single file.'];
    case 'disk-gone':
      return [
        `The library's disk is gone or failing at ${failure.path}${why}`,
        'Mount it and run again; partial work is kept.',
      ];
    case 'disk-error':
      return [`Cannot use ${failure.path}${why}`, 'Check the path and the disk, then run again.'];
  }
}
