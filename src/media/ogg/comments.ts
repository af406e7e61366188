import { latin1, view } from '../../text/bytes.js';

/** Vorbis has no standard names for these. They are what taggers call ID3's TGID and WFED. */
export const [GUID, FEED_URL] = ['PODCASTID', 'PODCASTURL'];

/** A Vorbis comment packet. Each comment is `NAME=value`, kept raw. */
export interface Comments {
  /** The packet's signature and the encoder's name. */
  lead: Uint8Array;
  comments: Uint8Array[];
  /** Vorbis's framing bit, or whatever Opus keeps after the comments. */
  rest: Uint8Array;
}

export function parseComments(packet: Uint8Array, signatureBytes: number): Comments {
  const bytes = view(packet);
  const leadBytes = signatureBytes + 4 + bytes.readUInt32LE(signatureBytes);
  const comments: Uint8Array[] = [];
  let at = leadBytes + 4;
  for (let left = bytes.readUInt32LE(leadBytes); left > 0; left--) {
    const end = at + 4 + bytes.readUInt32LE(at);
    if (end > bytes.length) throw new RangeError('A comment ends past its packet');
    comments.push(bytes.subarray(at + 4, end));
    at = end;
  }
  return { lead: bytes.subarray(0, leadBytes), comments, rest: bytes.subarray(at) };
}

function lengthField(length: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(length);
  return bytes;
}

export function formatComments({ lead, comments, rest }: Comments): Uint8Array {
  return Buffer.concat([
    lead,
    lengthField(comments.length),
    ...comments.flatMap((comment) => [lengthField(comment.length), comment]),
    rest,
  ]);
}

export function nameOf(comment: Uint8Array): string {
  return latin1(comment, 0, Math.max(0, comment.indexOf(0x3d))).toUpperCase();
}

export function valueIn(comment: Uint8Array): string {
  return view(comment).toString('utf8', comment.indexOf(0x3d) + 1);
}

export function listsChapters({ comments }: Comments): boolean {
  return comments.some((comment) => /^CHAPTER\d+$/.test(nameOf(comment)));
}
