import { latin1, view } from '../../text/bytes.js';
import { uint32, untaggable } from '../media.js';
import { upgradeFrame } from './v22.js';

export const HEADER_BYTES = 10;
const [UNSYNCHRONISED, EXTENDED, FOOTER] = [0x80, 0x40, 0x10];
const V4_FRAME_UNSYNCHRONISED = 0x02;
const V4_FRAME_HAS_LENGTH = 0x01;
const PACKED_FRAME = { 3: 0xe0, 4: 0x4c };

export type Version = 3 | 4;

/** A frame's body stays raw, so that one we do not understand is written back unchanged. */
export interface Frame {
  id: string;
  flags: number;
  body: Uint8Array;
}

export interface Tag {
  version: Version;
  frames: Frame[];
}

function readSyncsafe(bytes: Uint8Array, at: number): number {
  return bytes.subarray(at, at + 4).reduce((size, byte) => size * 128 + (byte & 0x7f), 0);
}

function syncsafe(size: number): Uint8Array {
  return Uint8Array.from([21, 14, 7, 0], (shift) => (size >> shift) & 0x7f);
}

/** The length of the tag that these bytes start, or 0. */
export function id3Length(head: Uint8Array): number {
  const [, , , version = 0, , flags = 0] = head;
  if (head.length < HEADER_BYTES || latin1(head, 0, 3) !== 'ID3' || version < 2 || version > 4) return 0;
  return HEADER_BYTES * (version === 4 && flags & FOOTER ? 2 : 1) + readSyncsafe(head, 6);
}

function resynchronise(bytes: Uint8Array): Uint8Array {
  return bytes.filter((byte, at) => byte !== 0 || bytes[at - 1] !== 0xff);
}

/** Nothing if the sizes, read this way, do not lead from frame to frame and then to padding. */
function splitFrames(bytes: Uint8Array, idBytes: 3 | 4, sizeAt: (at: number) => number): Frame[] | undefined {
  const headerBytes = idBytes === 3 ? 6 : HEADER_BYTES;
  const frames: Frame[] = [];
  let at = 0;
  while (at + headerBytes <= bytes.length && bytes[at] !== 0) {
    const id = latin1(bytes, at, at + idBytes);
    const end = at + headerBytes + sizeAt(at + idBytes);
    if (!/^[A-Z0-9]{3}[A-Z0-9 \0]?$/.test(id) || end > bytes.length) return undefined;
    frames.push({
      id,
      flags: idBytes === 3 ? 0 : view(bytes).readUInt16BE(at + 8),
      body: bytes.subarray(at + headerBytes, end),
    });
    at = end;
  }
  return bytes.subarray(at, at + HEADER_BYTES).every((byte) => byte === 0) ? frames : undefined;
}

function framesOf(content: Uint8Array, version: number, flags: number): Frame[] | undefined {
  let bytes = version < 4 && flags & UNSYNCHRONISED ? resynchronise(content) : content;
  if (version === 2) return splitFrames(bytes, 3, (at) => view(bytes).readUIntBE(at, 3))?.map(upgradeFrame);
  // Some taggers set the flag and write no extended header.
  if (flags & EXTENDED && !/^[A-Z0-9]{4}/.test(latin1(bytes, 0, 4))) {
    bytes = bytes.subarray(version === 4 ? readSyncsafe(bytes, 0) : 4 + view(bytes).readUInt32BE(0));
  }
  const withPlainSizes = () => splitFrames(bytes, 4, (at) => view(bytes).readUInt32BE(at));
  if (version === 3) return withPlainSizes();
  // Old iTunes versions wrote v2.4 with the plain sizes of v2.3.
  const frames = splitFrames(bytes, 4, (at) => readSyncsafe(bytes, at)) ?? withPlainSizes();
  return flags & UNSYNCHRONISED
    ? frames?.map((frame) => ({ ...frame, flags: frame.flags | V4_FRAME_UNSYNCHRONISED }))
    : frames;
}

/** A v2.2 tag comes back as v2.3. */
export function parseTag(bytes: Uint8Array): Tag {
  const [, , , version = 0, , flags = 0] = bytes;
  const frames = framesOf(bytes.subarray(HEADER_BYTES, HEADER_BYTES + readSyncsafe(bytes, 6)), version, flags);
  if (!frames) throw untaggable('its ID3 tag is malformed, and a new one would lose frames');
  return { version: version === 4 ? 4 : 3, frames };
}

/** A frame's content with v2.4's per-frame encodings undone. */
export function contentOf({ body, flags }: Frame, version: Version): Uint8Array {
  if (version === 3) return body;
  const bytes = flags & V4_FRAME_UNSYNCHRONISED ? resynchronise(body) : body;
  return flags & V4_FRAME_HAS_LENGTH ? bytes.subarray(4) : bytes;
}

/** The flags that go with `contentOf` a frame. */
export function plainFlags({ flags }: Frame): number {
  return flags & ~(V4_FRAME_UNSYNCHRONISED | V4_FRAME_HAS_LENGTH);
}

/** Whether a frame is compressed, encrypted or grouped, which `contentOf` does not undo. */
export function isPacked({ flags }: Frame, version: Version): boolean {
  return (flags & PACKED_FRAME[version]) !== 0;
}

export function formatFrame({ id, flags, body }: Frame, version: Version): Uint8Array[] {
  const size = version === 4 ? syncsafe(body.length) : uint32(body.length);
  return [Buffer.from(id, 'latin1'), size, Uint8Array.of(flags >> 8, flags & 0xff), body];
}

export function formatTag({ version, frames }: Tag, paddingBytes: number): Uint8Array {
  const parts = frames.flatMap((frame) => formatFrame(frame, version));
  const size = parts.reduce((total, part) => total + part.length, paddingBytes);
  return Buffer.concat(
    [Buffer.from('ID3'), Uint8Array.of(version, 0, 0), syncsafe(size), ...parts],
    HEADER_BYTES + size,
  );
}
