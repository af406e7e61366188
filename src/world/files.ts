import { basename, dirname, join } from 'node:path';
import { tooLarge } from '../failure/input.js';
import { ask, attempt, type Job } from './job.js';

export function* exists(path: string): Job<boolean> {
  return (yield* ask('stat', { path })) !== null;
}

export function* readWhole(path: string, maxBytes: number, what: string): Job<Uint8Array> {
  const info = yield* ask('stat', { path });
  if (info && info.size > maxBytes) throw tooLarge(what, maxBytes);
  // A pipe has no size, so the length is checked again.
  const bytes = yield* ask('read', { path, length: maxBytes + 1 });
  if (bytes.length > maxBytes) throw tooLarge(what, maxBytes);
  return bytes;
}

/** What is too large to hold comes in one or more parts, each valid until the next is asked for. */
type Content = Uint8Array | Iterable<Uint8Array>;

function joined(content: Content): Uint8Array {
  return content instanceof Uint8Array ? content : Buffer.concat(Array.from(content, (part) => Buffer.from(part)));
}

/** Gives a file new content, so that after any crash it holds all of the old or all of the new. */
export function* replaceFile(path: string, content: Content, options: { ownerOnly?: boolean } = {}): Job<void> {
  const aside = join(dirname(path), `.${basename(path)}.seance-new`);
  try {
    let isFirst = true;
    for (const bytes of content instanceof Uint8Array ? [content] : content) {
      if (isFirst) yield* ask('write', { path: aside, bytes, modeFrom: path, ...options });
      else yield* ask('append', { path: aside, bytes });
      isFirst = false;
    }
    yield* ask('flush', { path: aside });
    yield* ask('rename', { from: aside, to: path });
  } catch (error) {
    yield* attempt(ask('remove', { path: aside }));
    throw error;
  }
  yield* ask('flush', { path: dirname(path) });
}

/** Saves a file that the user named: through a link if it is one, and straight into a pipe or a device. */
export function* saveUserFile(path: string, content: Content): Job<void> {
  const info = yield* ask('stat', { path });
  // The reader of a pipe would take the end of one write for the end of the file.
  if (info && info.kind !== 'file') yield* ask('write', { path, bytes: joined(content) });
  else {
    if (!info) yield* ask('makeFolder', { path: dirname(path), parents: true });
    yield* replaceFile(info ? yield* ask('realPath', { path }) : path, content);
  }
}
