import { view } from '../text/bytes.js';
import { contentOf, type Frame, HEADER_BYTES, type Tag, type Version } from './id3/tag.js';
import { stringsOf } from './id3/text.js';
import { readMedia } from './inspect.js';
import type { Chapter, Picture, Reader } from './media.js';
import { type Box, contentOf as boxContent, find } from './mp4/boxes.js';
import type { Mp4Headers } from './mp4/mp4.js';
import { type Comments, nameOf, valueIn } from './ogg/comments.js';
import { sniffPicture } from './sniff.js';

/** What a file's own tags hold for a listener. The chapters are as found: unordered, and perhaps untitled. */
export interface Embedded {
  description?: string | undefined;
  cover?: Picture | undefined;
  chapters?: Chapter[] | undefined;
}

const PICTURE_STARTS = [Buffer.from('\xff\xd8\xff', 'latin1'), Buffer.from('\x89PNG', 'latin1')];
const CHAP_TIMES_BYTES = 16;
const NERO_TICKS_PER_MS = 10_000n;

/** Every container puts the picture last, after a header in which taggers take liberties. So its start is looked for. */
function pictureIn(content: Uint8Array): Picture | undefined {
  const starts = PICTURE_STARTS.map((start) => view(content).indexOf(start)).filter((at) => at >= 0);
  const bytes = content.subarray(Math.min(...starts, content.length));
  const type = sniffPicture(bytes);
  return type === 'image/jpeg' || type === 'image/png' ? { type, bytes } : undefined;
}

function id3Chapter(frame: Frame, version: Version): Chapter {
  const content = view(contentOf(frame, version));
  const timesAt = content.indexOf(0) + 1;
  const startMs = content.readUInt32BE(timesAt);
  const titleAt = content.indexOf('TIT2', timesAt + CHAP_TIMES_BYTES, 'latin1');
  if (titleAt < 0) return { startMs, title: '' };
  const bodyAt = titleAt + HEADER_BYTES;
  const radix = version === 4 ? 128 : 256;
  const size = content.subarray(titleAt + 4, titleAt + 8).reduce((total, byte) => total * radix + byte, 0);
  const [title = ''] = stringsOf({ id: 'TIT2', flags: 0, body: content.subarray(bodyAt, bodyAt + size) }, version);
  return { startMs, title };
}

function fromId3({ frames, version }: Tag): Embedded {
  const all = (id: string) => frames.filter((frame) => frame.id === id);
  // A comment with a name is a program's own, such as iTunNORM.
  const comment = all('COMM')
    .map((frame) => stringsOf(frame, version))
    .find(([name]) => name === '')?.[1];
  return {
    description: comment || all('TDES').map((frame) => stringsOf(frame, version)[0])[0],
    cover: all('APIC')
      .map((frame) => pictureIn(contentOf(frame, version)))
      .find(Boolean),
    chapters: all('CHAP').map((frame) => id3Chapter(frame, version)),
  };
}

/** A `chpl` box: a version, a count, then a time and a counted title for each chapter. */
function neroChapters(content: Buffer): Chapter[] {
  const chapters: Chapter[] = [];
  for (let at = content[0] === 1 ? 9 : 5; at + 9 <= content.length; ) {
    const end = at + 9 + content.readUInt8(at + 8);
    const startMs = Number(content.readBigUInt64BE(at) / NERO_TICKS_PER_MS);
    chapters.push({ startMs, title: content.toString('utf8', at + 9, end) });
    at = end;
  }
  return chapters;
}

function* fromMp4({ items, userData }: Mp4Headers): Reader<Embedded> {
  const first = (...names: string[]): Box | undefined =>
    names.flatMap((name) => items.find((item) => item.name === name)?.values ?? [])[0];
  return {
    description: (yield* boxContent(first('ldes', 'desc', '©cmt'))).toString('utf8', 8),
    cover: pictureIn(yield* boxContent(first('covr'))),
    chapters: neroChapters(yield* boxContent(find(userData, 'chpl'))),
  };
}

function fromOgg({ comments }: Comments): Embedded {
  const values = new Map(comments.toReversed().map((comment) => [nameOf(comment), valueIn(comment)]));
  const chapters = [...values]
    .filter(([name]) => /^CHAPTER\d+$/.test(name))
    .map(([name, time]) => ({
      startMs: time.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0) * 1000,
      title: values.get(`${name}NAME`) ?? '',
    }));
  return {
    description: values.get('DESCRIPTION') ?? values.get('COMMENT'),
    cover: pictureIn(Buffer.from(values.get('METADATA_BLOCK_PICTURE') ?? '', 'base64')),
    chapters,
  };
}

function* fromHeaders(size: number): Reader<Embedded> {
  const { headers } = yield* readMedia(size);
  if (headers?.format === 'id3') return fromId3(headers.tag);
  if (headers?.format === 'mp4') return yield* fromMp4(headers);
  return headers ? fromOgg(headers.comments) : {};
}

/** Nothing from a file whose tags cannot be read. Of an M4A's two kinds of chapters, only the Nero list is read. */
export function* readEmbedded(size: number): Reader<Embedded> {
  try {
    const { description, cover, chapters } = yield* fromHeaders(size);
    return { description: description || undefined, cover, chapters: chapters?.length ? chapters : undefined };
  } catch (error) {
    if (error instanceof RangeError) return {};
    throw error;
  }
}
