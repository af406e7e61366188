import { type Chapter, uint32 } from '../media.js';
import { textFrames } from './create.js';
import { contentOf, type Frame, formatFrame, HEADER_BYTES, isPacked, plainFlags, type Version } from './tag.js';

const UTF8 = '\x03';
const NO_BYTE_OFFSET = 0xffffffff;
const NO_BYTE_OFFSETS = uint32(NO_BYTE_OFFSET, NO_BYTE_OFFSET);
const TIMES_BYTES = 8;
const MAX_TOC_ENTRIES = 255;
const [ORDERED, TOP_LEVEL] = [1, 2];

function tableOfContents(id: string, flags: number, entries: string[]): Frame {
  const body = Buffer.concat([
    Buffer.from(`${id}\0`),
    Uint8Array.of(flags, entries.length),
    Buffer.from(`${entries.join('\0')}\0`),
  ]);
  return { id: 'CTOC', flags: 0, body };
}

function chapterTitle(title: string, version: Version): Uint8Array[] {
  if (version === 3) return textFrames('TIT2', title).flatMap((frame) => formatFrame(frame, version));
  const body = Buffer.from(`${UTF8}${title}\0`);
  const parts = formatFrame({ id: 'TIT2', flags: 0, body }, version);
  // FFmpeg reads this size as v2.3 would, and drops the chapter unless that many bytes follow. Padding provides them.
  const shortfall = Buffer.concat(parts).readUInt32BE(4) - body.length;
  return [...parts, new Uint8Array(Math.ceil(shortfall / HEADER_BYTES) * HEADER_BYTES)];
}

export function chapterFrames(chapters: Chapter[], durationMs: number, version: Version): Frame[] {
  const ids = chapters.map((_, index) => `chp${index}`);
  const frames = chapters.map(({ startMs, title }, index): Frame => {
    const endMs = chapters[index + 1]?.startMs ?? Math.min(NO_BYTE_OFFSET, Math.max(durationMs, startMs + 1));
    const titleFrame = chapterTitle(title, version);
    return {
      id: 'CHAP',
      flags: 0,
      body: Buffer.concat([
        Buffer.from(`${ids[index]}\0`),
        uint32(startMs, endMs, NO_BYTE_OFFSET, NO_BYTE_OFFSET),
        ...titleFrame,
      ]),
    };
  });
  if (ids.length <= MAX_TOC_ENTRIES) return [tableOfContents('toc', ORDERED | TOP_LEVEL, ids), ...frames];
  const parts = Array.from({ length: Math.ceil(ids.length / MAX_TOC_ENTRIES) }, (_, index) => `toc${index}`);
  const tables = parts.map((id, index) =>
    tableOfContents(id, ORDERED, ids.slice(index * MAX_TOC_ENTRIES, (index + 1) * MAX_TOC_ENTRIES)),
  );
  return [tableOfContents('toc', ORDERED | TOP_LEVEL, parts), ...tables, ...frames];
}

/** A chapter's byte offsets count from the start of the file, so a new tag spoils them. Its times take over. */
export function withoutByteOffsets(frame: Frame, version: Version): Frame {
  if (frame.id !== 'CHAP' || isPacked(frame, version)) return frame;
  const content = contentOf(frame, version);
  const at = content.indexOf(0) + 1 + TIMES_BYTES;
  const offsets = content.subarray(at, at + NO_BYTE_OFFSETS.length);
  if (offsets.length < NO_BYTE_OFFSETS.length || NO_BYTE_OFFSETS.equals(offsets)) return frame;
  const body = Buffer.from(content);
  body.set(NO_BYTE_OFFSETS, at);
  return { id: frame.id, flags: plainFlags(frame), body };
}
