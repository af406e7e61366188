import type { PartialDownload } from '../../library/ledger.js';
import type { Headers, Response } from '../../world/http-protocol.js';

/** How much of what is on disk is fetched again and compared. */
export const OVERLAP_BYTES = 4096;

function isEncoded({ headers }: Response): boolean {
  return /gzip|deflate|br/i.test(headers['content-encoding'] ?? '');
}

export function rangeOf({ headers }: Response): { start: number; totalBytes: number | undefined } | undefined {
  const [, start, total] = /^bytes[ =](\d+)-\d+\/(\d+|\*)$/i.exec(headers['content-range']?.trim() ?? '') ?? [];
  return start === undefined ? undefined : { start: Number(start), totalBytes: Number(total) || undefined };
}

/** What a reply that starts at byte 0 says about the file. */
export function describe(reply: Response): PartialDownload {
  const { headers, status } = reply;
  const length = status === 206 ? rangeOf(reply)?.totalBytes : Number(headers['content-length']);
  return {
    totalBytes: (!isEncoded(reply) && length) || undefined,
    etag: headers.etag,
    lastModified: headers['last-modified'],
  };
}

export function resumeHeaders({ etag, lastModified }: PartialDownload, start: number): Headers {
  // If-Range takes no weak ETag.
  const validator = etag && !etag.startsWith('W/') ? etag : lastModified;
  return { range: `bytes=${start}-`, ...(validator && { 'if-range': validator }) };
}

function agree<T>(ours: T | undefined, theirs: T | undefined): boolean {
  return ours === undefined || theirs === undefined || ours === theirs;
}

/** Whether a 206's headers fit the file on disk. Hosts ignore If-Range, so its word is not taken for it. */
export function continues(partial: PartialDownload, start: number, reply: Response): boolean {
  const range = rangeOf(reply);
  const { etag, 'last-modified': lastModified } = reply.headers;
  const isSameVersion =
    partial.etag && etag
      ? partial.etag.replace(/^W\//, '') === etag.replace(/^W\//, '')
      : agree(partial.lastModified, lastModified);
  return range?.start === start && agree(partial.totalBytes, range.totalBytes) && isSameVersion && !isEncoded(reply);
}
