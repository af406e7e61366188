import { latin1, view } from '../../text/bytes.js';

const KBPS_MPEG1 = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const KBPS_MPEG1_LAYER2 = [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const KBPS_MPEG2 = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const HERTZ_MPEG1 = [44_100, 48_000, 32_000];
const FRAMES_TO_CONFIRM = 3;

interface Frame {
  at: number;
  bytes: number;
  kbps: number;
  durationMs: number;
}

function frameAt(bytes: Uint8Array, at: number): Frame | undefined {
  const [second = 0, third = 0] = [bytes[at + 1], bytes[at + 2]];
  if (bytes[at] !== 0xff || second < 0xe0) return undefined;
  const version = (second >> 3) & 3;
  const layer = 4 - ((second >> 1) & 3);
  const kbps = (version !== 3 ? KBPS_MPEG2 : layer === 3 ? KBPS_MPEG1 : KBPS_MPEG1_LAYER2)[third >> 4];
  const hertz = (HERTZ_MPEG1[(third >> 2) & 3] ?? 0) / (version === 3 ? 1 : version === 2 ? 2 : 4);
  if (version === 1 || (layer !== 2 && layer !== 3) || !kbps || !hertz) return undefined;
  const samples = version === 3 || layer === 2 ? 1152 : 576;
  return {
    at,
    bytes: Math.floor((samples * kbps * 125) / hertz) + ((third >> 1) & 1),
    kbps,
    durationMs: (samples * 1000) / hertz,
  };
}

/** The first frame that more frames follow. One header alone turns up by chance in any data. */
export function findMpegFrame(bytes: Uint8Array): Frame | undefined {
  for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const first = frameAt(bytes, at);
    let frame = first;
    for (let seen = 1; frame; seen++) {
      const next = frame.at + frame.bytes;
      if (seen === FRAMES_TO_CONFIRM || (at === 0 && next + 3 > bytes.length)) return first;
      frame = frameAt(bytes, next);
    }
  }
  return undefined;
}

/** From the encoder's frame count if there is one, else from the first frame's bit rate. */
export function mpegDurationMs(head: Uint8Array, audioBytes: number): number {
  const frame = findMpegFrame(head);
  if (!frame) return 0;
  const marker = /Xing|Info/.exec(latin1(head, frame.at, frame.at + 44));
  const at = frame.at + (marker?.index ?? 0);
  const hasCount = marker && at + 12 <= head.length && (head[at + 7] ?? 0) & 1;
  return Math.round(hasCount ? view(head).readUInt32BE(at + 8) * frame.durationMs : (audioBytes * 8) / frame.kbps);
}
