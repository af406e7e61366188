import { checksumOf } from '../../text/hash.js';
import type { Piece } from '../../world/protocol.js';
import { ownFields, type Picture, type Reader, type TagFields, typeFields, uint32 } from '../media.js';
import { box, contentOf, spanOf } from './boxes.js';
import { DATA_HEADER_BYTES, type ListItem, textOf } from './mp4.js';

const [BINARY, TEXT, JPEG, PNG, INTEGER] = [0, 1, 13, 14, 21];
const MAX_POSITION = 0xffff;
const PODCAST_KIND = 21;
/** Holds the checksum of the picture that we added, since an MP4 picture has no description to know it by. */
const OUR_COVER = 'SEANCE_COVER';

const data = (type: number, value: Uint8Array) => box('data', uint32(type, 0), value);

function freeForm(name: string, value: string): Piece[] {
  const label = [
    ...box('mean', uint32(0), Buffer.from('com.apple.iTunes')),
    ...box('name', uint32(0), Buffer.from(name)),
  ];
  return box('----', label, data(TEXT, Buffer.from(value)));
}

/** By name. An empty item takes the file's own away. */
function ourItems(fields: TagFields): Map<string, Piece[]> {
  const items = new Map<string, Piece[]>();
  const { title, album, artist, date, genre, description, episode, season } = fields;
  const texts = {
    '©nam': title,
    '©alb': album,
    '©ART': artist,
    aART: fields.albumArtist,
    '©day': date,
    '©gen': genre,
    desc: description,
    '©cmt': description,
    egid: fields.guid,
    purl: fields.feedUrl,
  };
  for (const [type, text] of Object.entries(texts)) if (text) items.set(type, box(type, data(TEXT, Buffer.from(text))));
  for (const [position, television, value] of [
    ['trkn', 'tves', episode],
    ['disk', 'tvsn', season],
  ] as const) {
    if (value === undefined || value > MAX_POSITION) continue;
    items.set(position, box(position, data(BINARY, uint32(value, 0).subarray(0, position === 'disk' ? 6 : 8))));
    items.set(television, box(television, data(INTEGER, uint32(value))));
  }
  items.set('pcst', box('pcst', data(INTEGER, Uint8Array.of(1))));
  items.set('stik', box('stik', data(INTEGER, Uint8Array.of(PODCAST_KIND))));
  for (const [name, value] of [...ownFields(fields), ...typeFields(fields)]) items.set(name, freeForm(name, value));
  if (fields.subtitle) items.set('SUBTITLE', freeForm('SUBTITLE', fields.subtitle));
  if (fields.language) items.set('LANGUAGE', freeForm('LANGUAGE', fields.language));
  if (fields.dropsAddresses) for (const type of ['egid', 'purl']) items.set(type, items.get(type) ?? []);
  // The numbered genre would outrank the named one.
  if (genre) items.set('gnre', []);
  return items;
}

/** Our picture in place of the one that we added before, then the file's own. One that it has is not added again. */
function* coverItems(cover: Picture, existing: ListItem[]): Reader<[string, Piece[]][]> {
  const addedBefore = yield* textOf(existing, OUR_COVER);
  const theirs: Piece[] = [];
  let hasCover = false;
  for (const picture of existing.filter(({ name }) => name === 'covr').flatMap(({ values }) => values)) {
    const bytes = (yield* contentOf(picture)).subarray(DATA_HEADER_BYTES);
    if (checksumOf(bytes) === addedBefore) continue;
    hasCover ||= bytes.equals(cover.bytes);
    theirs.push(spanOf(picture));
  }
  const added = hasCover ? [] : data(cover.type === 'image/png' ? PNG : JPEG, cover.bytes);
  return [
    [OUR_COVER, hasCover ? [] : freeForm(OUR_COVER, checksumOf(cover.bytes))],
    ['covr', box('covr', added, theirs)],
  ];
}

/** The `ilst` box with our fields first, then every other item that it had. */
export function* itemList(existing: ListItem[], fields: TagFields): Reader<Piece[]> {
  const ours = new Map([...ourItems(fields), ...(fields.cover ? yield* coverItems(fields.cover, existing) : [])]);
  return box(
    'ilst',
    ...ours.values(),
    existing.filter(({ name }) => !ours.has(name)).map((item) => spanOf(item.box)),
  );
}
