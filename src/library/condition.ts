import type { Inspection } from '../media/media.js';
import type { FileInfo } from '../world/protocol.js';
import { isDue } from './failed-fetches.js';
import type { AudioRecord, EpisodeEntry, Facts, FileRecord } from './ledger.js';

export const HEAD_BYTES = 512;

/** What a look at a file's headers showed. */
export interface FileHeaders extends Inspection {
  /** A checksum of the first HEAD_BYTES. */
  head: string;
  /** Whether it starts as a tag or a known container does. */
  startsAsMedia: boolean;
}

export type Condition = 'whole' | 'edited' | 'truncated' | 'damaged' | 'untagged';

export function isMarkedDamaged(record: FileRecord, info: FileInfo): boolean {
  if (record.damagedMs === undefined) return false;
  // Copying a library or remounting a FAT disk shifts times, and repairs nothing.
  return record.damagedMs === info.modifiedMs || info.size === (record.damagedSize ?? record.size);
}

/** Whether size and time alone show that a file is as we left it. */
export function looksUntouched(record: FileRecord, info: FileInfo): boolean {
  return info.size === record.size && info.modifiedMs === record.modifiedMs;
}

export function hasLostTag(record: AudioRecord, { canTag, tags, audio }: FileHeaders): boolean {
  const isBare = canTag && !tags.episodeId && !tags.title && audio.end - audio.start === record.audioBytes;
  return isBare && Boolean(record.tagged) && !record.edited;
}

/** What happened to an episode's file whose size or time is not the recorded one. In doubt, the user edited it. */
export function conditionOfChanged(record: AudioRecord, seen: FileHeaders): Condition {
  const audioBytes = seen.audio.end - seen.audio.start;
  const keptItsStart = seen.size < HEAD_BYTES ? seen.size === 0 || seen.startsAsMedia : seen.head === record.head;
  if (
    seen.size < (record.processed?.size ?? record.size) &&
    keptItsStart &&
    (seen.isCut || audioBytes !== record.audioBytes)
  )
    return 'truncated';
  return hasLostTag(record, seen) ? 'untagged' : 'edited';
}

/** Changes when the feed offers other audio for an episode. */
export function repairSourceOf({ link, length }: Facts): string {
  return `${link} ${length}`;
}

/** A repair that the host answered with much shorter audio is tried less and less often. */
export function isRepairDue(entry: EpisodeEntry | undefined, facts: Facts, nowMs: number): boolean {
  const failed = entry?.misses?.audio;
  return !failed || isDue(failed, repairSourceOf(facts), nowMs);
}
