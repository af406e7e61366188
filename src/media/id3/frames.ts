import NodeID3 from 'node-id3';
import type { Chapter } from '../media.js';
import { COVER_LABEL, endsWith, ownFields, type TagFields, uint32 } from '../media.js';
import { contentOf, type Frame, formatFrame, HEADER_BYTES, parseTag, type Tag, type Version } from './tag.js';
import { stringsOf } from './text.js';

const FRONT_COVER = 3;
const UTF8 = '\x03';
const DATE_IDS = ['TYER', 'TDAT', 'TDRC'];
const DESCRIBED_IDS = ['TXXX', 'COMM', 'APIC'];
const NO_BYTE_OFFSET = 0xffffffff;
const MAX_TOC_ENTRIES = 255;
const [ORDERED, TOP_LEVEL] = [1, 2];

/** node-id3 only makes frames here: its own reading and updating lose the ones that it does not know. */
function create(tags: NodeID3.Tags): Frame[] {
  const given = Object.entries(tags).filter(([, value]) => value !== undefined && value !== '');
  return parseTag(NodeID3.create(Object.fromEntries(given))).frames;
}

function fieldFrames(fields: TagFields, version: Version): Frame[] {
  const { date, description, cover } = fields;
  const dates =
    version === 4
      ? { recordingTime: date }
      : { year: date?.slice(0, 4), date: date && date.slice(8, 10) + date.slice(5, 7) };
  return create({
    title: fields.title,
    userDefinedText: ownFields(fields).map(([name, value]) => ({ description: name, value })),
    album: fields.album,
    artist: fields.artist,
    ...dates,
    trackNumber: fields.episode?.toString(),
    partOfSet: fields.season?.toString(),
    genre: fields.genre,
    comment: description ? { language: 'eng', text: description } : undefined,
    image: cover && {
      mime: cover.type,
      type: { id: FRONT_COVER },
      description: COVER_LABEL,
      imageBuffer: Buffer.from(cover.bytes),
    },
  });
}

function tableOfContents(id: string, flags: number, entries: string[]): Frame {
  const body = Buffer.concat([
    Buffer.from(`${id}\0`),
    Uint8Array.of(flags, entries.length),
    Buffer.from(`${entries.join('\0')}\0`),
  ]);
  return { id: 'CTOC', flags: 0, body };
}

function chapterTitle(title: string, version: Version): Uint8Array[] {
  if (version === 3) return create({ title }).flatMap((frame) => formatFrame(frame, version));
  const body = Buffer.from(`${UTF8}${title}\0`);
  const parts = formatFrame({ id: 'TIT2', flags: 0, body }, version);
  // FFmpeg reads this size as v2.3 would, and drops the chapter unless that many bytes follow. Padding provides them.
  const shortfall = Buffer.concat(parts).readUInt32BE(4) - body.length;
  return [...parts, new Uint8Array(Math.ceil(shortfall / HEADER_BYTES) * HEADER_BYTES)];
}

function chapterFrames(chapters: Chapter[], durationMs: number, version: Version): Frame[] {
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

/** Two frames with the same key are the same field. */
function keyOf(frame: Frame, version: Version): string {
  if (DATE_IDS.includes(frame.id)) return 'date';
  return DESCRIBED_IDS.includes(frame.id) ? `${frame.id}:${stringsOf(frame, version)[0]}` : frame.id;
}

/** The tag with our fields first, then every other frame that it had. */
export function withFields({ version, frames }: Tag, fields: TagFields, durationMs: number): Tag {
  const { cover, chapters = [] } = fields;
  const hasCover =
    cover && frames.some((frame) => frame.id === 'APIC' && endsWith(contentOf(frame, version), cover.bytes));
  const ours = fieldFrames(hasCover ? { ...fields, cover: undefined } : fields, version);
  const addsChapters = chapters.length > 0 && !frames.some(({ id }) => id === 'CHAP');
  if (addsChapters) ours.push(...chapterFrames(chapters, durationMs, version));
  const replaced = new Set(ours.map((frame) => keyOf(frame, version)));
  return { version, frames: [...ours, ...frames.filter((frame) => !replaced.has(keyOf(frame, version)))] };
}
