import { COVER_LABEL, endsWith, ownFields, type Picture, type TagFields, typeFields } from '../media.js';
import { chapterFrames, withoutByteOffsets } from './chapters.js';
import { createFrames, textFrames } from './create.js';
import { threeLetterCode } from './language.js';
import { contentOf, type Frame, type Tag, type Version } from './tag.js';
import { stringsOf } from './text.js';

const LATIN1 = '\0';
const FRONT_COVER = '\x03';
const DATE_IDS = ['TYER', 'TDAT', 'TDRC'];
const DESCRIBED_IDS = ['TXXX', 'COMM', 'APIC'];
const ADDRESS_IDS = ['TGID', 'WFED'];
const OUR_COVER = `APIC:${COVER_LABEL}`;

function standardFrames(fields: TagFields, version: Version): Frame[] {
  const { date, description, language } = fields;
  const dates =
    version === 4
      ? { recordingTime: date }
      : { year: date?.slice(0, 4), date: date && date.slice(8, 10) + date.slice(5, 7) };
  const custom = [...ownFields(fields), ...typeFields(fields)];
  const languageCode = language && threeLetterCode(language);
  if (language && !languageCode) custom.push(['language', language]);
  return createFrames({
    title: fields.title,
    userDefinedText: custom.map(([name, value]) => ({ description: name, value })),
    album: fields.album,
    artist: fields.artist,
    performerInfo: fields.albumArtist,
    subtitle: fields.subtitle,
    language: languageCode,
    ...dates,
    trackNumber: fields.episode?.toString(),
    partOfSet: fields.season?.toString(),
    genre: fields.genre,
    comment: description ? { language: 'eng', text: description } : undefined,
  });
}

/** The frames by which iTunes knows a podcast. It writes WFED as a text frame, whatever the W says. */
function itunesFrames({ guid, description, feedUrl }: TagFields): Frame[] {
  return [
    { id: 'PCST', flags: 0, body: new Uint8Array(4) },
    ...textFrames('TGID', guid),
    ...textFrames('TDES', description),
    ...(feedUrl ? [{ id: 'WFED', flags: 0, body: Buffer.from(`${LATIN1}${feedUrl}\0`, 'latin1') }] : []),
  ];
}

/** The description is in Latin-1, since some players skip it by looking for a single zero byte. */
function coverFrame({ type, bytes }: Picture): Frame {
  const lead = Buffer.from(`${LATIN1}${type}\0${FRONT_COVER}${COVER_LABEL}\0`, 'latin1');
  return { id: 'APIC', flags: 0, body: Buffer.concat([lead, bytes]) };
}

/** Two frames with the same key are the same field. */
function keyOf(frame: Frame, version: Version): string {
  if (DATE_IDS.includes(frame.id)) return 'date';
  return DESCRIBED_IDS.includes(frame.id) ? `${frame.id}:${stringsOf(frame, version)[0]}` : frame.id;
}

function isTheirCopyOf(cover: Picture, frame: Frame, version: Version): boolean {
  return frame.id === 'APIC' && keyOf(frame, version) !== OUR_COVER && endsWith(contentOf(frame, version), cover.bytes);
}

/** The tag with our fields first, then every other frame that it had. */
export function withFields({ version, frames }: Tag, fields: TagFields, durationMs: number): Tag {
  const { cover, chapters = [] } = fields;
  const ours = [...standardFrames(fields, version), ...itunesFrames(fields)];
  if (cover && !frames.some((frame) => isTheirCopyOf(cover, frame, version))) ours.push(coverFrame(cover));
  const addsChapters = chapters.length > 0 && !frames.some(({ id }) => id === 'CHAP');
  if (addsChapters) ours.push(...chapterFrames(chapters, durationMs, version));
  const replaced = new Set(ours.map((frame) => keyOf(frame, version)));
  if (cover) replaced.add(OUR_COVER);
  if (fields.dropsAddresses) for (const id of ADDRESS_IDS) replaced.add(id);
  const kept = frames.filter((frame) => !replaced.has(keyOf(frame, version)));
  return { version, frames: [...ours, ...kept.map((frame) => withoutByteOffsets(frame, version))] };
}
