import type { Piece } from '../../world/protocol.js';
import { endsWith, ownFields, type Picture, type Reader, type TagFields, uint32 } from '../media.js';
import { box, contentOf, spanOf } from './boxes.js';
import type { ListItem } from './mp4.js';

const [BINARY, TEXT, JPEG, PNG, INTEGER] = [0, 1, 13, 14, 21];
const MAX_POSITION = 0xffff;

const data = (type: number, value: Uint8Array) => box('data', uint32(type, 0), value);

function ourItems(fields: TagFields): Map<string, Piece[]> {
  const items = new Map<string, Piece[]>();
  const { title, album, artist, date, genre, description, episode, season } = fields;
  const texts = {
    '©nam': title,
    '©alb': album,
    '©ART': artist,
    '©day': date,
    '©gen': genre,
    desc: description,
    '©cmt': description,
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
  for (const [name, value] of ownFields(fields)) {
    const label = [
      ...box('mean', uint32(0), Buffer.from('com.apple.iTunes')),
      ...box('name', uint32(0), Buffer.from(name)),
    ];
    items.set(name, box('----', label, data(TEXT, Buffer.from(value))));
  }
  // The numbered genre would outrank the named one.
  if (genre) items.set('gnre', []);
  return items;
}

/** Our picture first, then the file's own; nothing if it has ours already. */
function* coverItem(cover: Picture, existing: ListItem[]): Reader<Piece[] | undefined> {
  const pictures = existing.filter(({ name }) => name === 'covr').flatMap(({ values }) => values);
  for (const picture of pictures) if (endsWith(yield* contentOf(picture), cover.bytes)) return undefined;
  return box('covr', data(cover.type === 'image/png' ? PNG : JPEG, cover.bytes), pictures.map(spanOf));
}

/** The `ilst` box with our fields first, then every other item that it had. */
export function* itemList(existing: ListItem[], fields: TagFields): Reader<Piece[]> {
  const ours = ourItems(fields);
  const cover = fields.cover && (yield* coverItem(fields.cover, existing));
  if (cover) ours.set('covr', cover);
  return box(
    'ilst',
    ...ours.values(),
    existing.filter(({ name }) => !ours.has(name)).map((item) => spanOf(item.box)),
  );
}
