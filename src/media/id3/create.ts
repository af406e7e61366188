import NodeID3 from 'node-id3';
import { type Frame, parseTag } from './tag.js';

/** node-id3 only makes frames here: its own reading and updating lose the ones that it does not know. */
export function createFrames(tags: NodeID3.Tags): Frame[] {
  const given = Object.entries(tags).filter(([, value]) => value !== undefined && value !== '');
  return parseTag(NodeID3.create(Object.fromEntries(given))).frames;
}

/** A text frame under any id, or none if there is no text. All text frames have the form of a title. */
export function textFrames(id: string, text: string | undefined): Frame[] {
  return text ? createFrames({ title: text }).map((frame) => ({ ...frame, id })) : [];
}
