import fs from 'node:fs';
import { Failed } from '../../failure/failure.js';
import { Copier } from '../copier.js';
import type { ActionOf, Copied } from '../protocol.js';
import { giveMode } from './disk.js';
import { Writer } from './writer.js';

const BUFFER_BYTES = 1 << 20;

/** Reused, since a buffer for each of thousands of small files keeps the collector busy. */
const spareBuffers: Buffer[] = [];

export async function copy(
  action: ActionOf<'copy'>,
  signal: AbortSignal,
  progress: (bytes: number) => void,
): Promise<Copied> {
  const source = await fs.promises.open(action.from, 'r');
  const buffer = spareBuffers.pop() ?? Buffer.allocUnsafe(BUFFER_BYTES);
  let target: Writer | undefined;
  try {
    if (action.to) target = await Writer.open(action.to, 'w');
    const copier = new Copier(action.audio);
    for (const piece of action.pieces) {
      if (piece instanceof Uint8Array) {
        copier.addNew(piece);
        await target?.write([piece]);
        continue;
      }
      for (let at = piece.start; at < piece.end; ) {
        signal.throwIfAborted();
        const { bytesRead } = await source.read(buffer, 0, Math.min(buffer.length, piece.end - at), at);
        if (bytesRead === 0)
          throw new Failed({ kind: 'disk-error', path: action.from, detail: 'it shrank while being read' });
        const chunk = copier.addSource(buffer.subarray(0, bytesRead), at, piece);
        await target?.write([chunk]);
        at += chunk.length;
        progress(copier.size);
      }
    }
    if (action.to && action.modeFrom) giveMode(action.to, fs.statSync(action.modeFrom));
    return copier.result();
  } finally {
    spareBuffers.push(buffer);
    await Promise.all([source.close(), target?.close()]);
  }
}
