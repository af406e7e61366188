import { Failed } from '../failure/failure.js';
import { type FileHeaders, HEAD_BYTES } from '../library/condition.js';
import type { AudioRecord } from '../library/ledger.js';
import type { Media } from '../media/inspect.js';
import { readMedia } from '../media/inspect.js';
import type { Inspection, Reader } from '../media/media.js';
import { latin1 } from '../text/bytes.js';
import { checksumOf } from '../text/hash.js';
import { ask, attempt, type Job, measureNext } from '../world/job.js';
import type { Copied, Span } from '../world/protocol.js';

/** Gives a media reader the spans of a file that it asks for. */
export function* readFrom<T>(path: string, reader: Reader<T>): Job<T> {
  let step = reader.next();
  while (!step.done) {
    const { start, end } = step.value;
    step = reader.next(yield* ask('read', { path, start, length: Math.max(0, end - start) }));
  }
  return step.value;
}

export function mediaAt(path: string, size: number): Job<Media> {
  return readFrom(path, readMedia(size));
}

export function* readHeaders(path: string, size: number): Job<FileHeaders> {
  const { headers: _headers, ...inspection } = yield* mediaAt(path, size);
  const head = yield* ask('read', { path, length: HEAD_BYTES });
  const start = latin1(head, 0, 4);
  const startsAsMedia =
    inspection.container !== undefined ||
    ['ID3', 'OggS', '\0\0\0', '\xff'].some((mark) => mark.startsWith(start) || start.startsWith(mark));
  return { ...inspection, head: checksumOf(head), startsAsMedia };
}

export function* checksumsOf(path: string, size: number, audio: Span = { start: 0, end: 0 }): Job<Copied> {
  yield* measureNext(0, size);
  return yield* ask('copy', { from: path, pieces: [{ start: 0, end: size }], audio });
}

/** Whether a file still has the audio that the ledger recorded, whatever happened to its tags. */
export function* hasRecordedAudio(
  path: string,
  record: Partial<AudioRecord>,
  { audio, firstPage }: Inspection,
): Job<boolean> {
  if (audio.end - audio.start !== record.audioBytes) return false;
  const by = firstPage && record.firstPage !== undefined ? record.firstPage - firstPage.sequence : 0;
  const pieces = [{ ...audio, renumber: firstPage && by ? { serial: firstPage.serial, by } : undefined }];
  const { value, failure } = yield* attempt(ask('copy', { from: path, pieces, audio }));
  // Broken Ogg pages are an answer; a failing disk is not.
  if (failure && failure.kind !== 'refused') throw new Failed(failure);
  return value?.audioChecksum === record.audioChecksum;
}
