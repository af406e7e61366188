import type { Piece } from '../../world/protocol.js';
import type { Chapter } from '../media.js';
import { COVER_LABEL, endsWith, ownFields, type Picture, type TagFields, typeFields, uint32 } from '../media.js';
import { FEED_URL, formatComments, GUID, listsChapters, nameOf, valueIn } from './comments.js';
import type { OggHeaders } from './ogg.js';
import { paginate } from './pages.js';

const PICTURE = 'METADATA_BLOCK_PICTURE';
const FRONT_COVER = 3;
/** The chapter extension numbers them with three digits. */
const MAX_CHAPTERS = 1000;

const sized = (bytes: Uint8Array) => Buffer.concat([uint32(bytes.length), bytes]);

function pictureBlock({ type, bytes }: Picture): string {
  const unknownDimensions = uint32(0, 0, 0, 0);
  return Buffer.concat([
    uint32(FRONT_COVER),
    sized(Buffer.from(type)),
    sized(Buffer.from(COVER_LABEL)),
    unknownDimensions,
    sized(bytes),
  ]).toString('base64');
}

function chapterComments(chapters: Chapter[]): [string, string][] {
  return chapters.slice(0, MAX_CHAPTERS).flatMap(({ startMs, title }, index): [string, string][] => {
    const name = `CHAPTER${String(index).padStart(3, '0')}`;
    const hours = String(Math.floor(startMs / 3_600_000)).padStart(2, '0');
    return [
      [name, hours + new Date(startMs).toISOString().slice(13, 23)],
      [`${name}NAME`, title],
    ];
  });
}

function ourComments(fields: TagFields, withChapters: boolean): Uint8Array[] {
  const values: [string, string | number | undefined][] = [
    ['TITLE', fields.title],
    ...ownFields(fields),
    ['ALBUM', fields.album],
    ['ARTIST', fields.artist],
    ['ALBUMARTIST', fields.albumArtist],
    ['DATE', fields.date],
    ['TRACKNUMBER', fields.episode],
    ['DISCNUMBER', fields.season],
    ['GENRE', fields.genre],
    ['DESCRIPTION', fields.description],
    ['SUBTITLE', fields.subtitle],
    ['LANGUAGE', fields.language],
    ...typeFields(fields).map(([name, value]): [string, string] => [name.toUpperCase(), value]),
    ['PODCAST', 1],
    [GUID, fields.guid],
    [FEED_URL, fields.feedUrl],
    ...(withChapters ? chapterComments(fields.chapters ?? []) : []),
    [PICTURE, fields.cover && pictureBlock(fields.cover)],
  ];
  return values
    .filter(([, value]) => value !== undefined && value !== '')
    .map(([name, value]) => Buffer.from(`${name}=${value}`));
}

export function spliceOgg(headers: OggHeaders, size: number, fields: TagFields): Piece[] {
  const { serial, comments, firstSequence, audioSequence } = headers;
  const { cover } = fields;
  const pictureIn = (comment: Uint8Array) =>
    nameOf(comment) === PICTURE ? Buffer.from(valueIn(comment), 'base64') : undefined;
  const hasCover =
    cover && comments.comments.some((comment) => endsWith(pictureIn(comment) ?? Buffer.alloc(0), cover.bytes));
  const ours = ourComments(hasCover ? { ...fields, cover: undefined } : fields, !listsChapters(comments));
  const replaced = new Set(ours.map(nameOf));
  // Players that know both spellings would show two album artists.
  if (fields.albumArtist) replaced.add('ALBUM ARTIST').add('ALBUM_ARTIST');
  if (fields.dropsAddresses) replaced.add(GUID).add(FEED_URL);
  const kept = comments.comments.filter(
    (comment) => !replaced.has(nameOf(comment)) || pictureIn(comment)?.subarray(0, 64).includes(COVER_LABEL) === false,
  );

  const pages = paginate(
    [formatComments({ ...comments, comments: [...ours, ...kept] }), ...headers.setup],
    serial,
    firstSequence + 1,
  );
  const by = firstSequence + 1 + pages.length - audioSequence;
  return [
    { start: 0, end: headers.firstPageEnd },
    Buffer.concat(pages),
    { start: headers.audioStart, end: size, renumber: by ? { serial, by } : undefined },
  ];
}
