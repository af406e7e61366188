import {
  type Condition,
  conditionOfChanged,
  hasLostTag,
  isMarkedDamaged,
  looksUntouched,
} from '../library/condition.js';
import { downloadPath } from '../library/layout.js';
import { type AudioRecord, receivedBytes } from '../library/ledger.js';
import type { FileInfo } from '../world/protocol.js';
import type { Draft, Holding, Show } from './draft.js';
import type { Evidence } from './evidence.js';

const TOUCHED_SAMPLE = 5;

/** A file with its recorded size and another time. */
interface Touched {
  holding: Holding;
  record: AudioRecord;
  modifiedMs: number;
}

function conditionOf(record: AudioRecord, info: FileInfo, disk: Evidence): Condition {
  if (isMarkedDamaged(record, info)) return 'damaged';
  if (info.size === record.size) return record.edited ? 'edited' : 'whole';
  const seen = disk.inspect(record.path);
  return seen ? conditionOfChanged(record, seen) : 'edited';
}

/**
 * An editor may turn a tag into padding, which changes only the file's time. Copying a library changes every time,
 * so the files touched last are read first, and the rest only if one of those has lost its tag.
 */
function findWipedTags(touched: Touched[], disk: Evidence): void {
  const isWiped = ({ record }: Touched) => {
    const seen = disk.inspect(record.path);
    return seen !== undefined && hasLostTag(record, seen);
  };
  const sample = touched.toSorted((a, b) => b.modifiedMs - a.modifiedMs).slice(0, TOUCHED_SAMPLE);
  if (sample.some(isWiped)) for (const { holding } of touched.filter(isWiped)) holding.condition = 'untagged';
}

/** Finds out what the disk holds of each episode that the ledger knows. */
export function findHoldings(drafts: Draft[], show: Show, disk: Evidence): void {
  const touched: Touched[] = [];
  for (const draft of drafts) {
    const { audio, partial } = draft.entry ?? {};
    if (partial)
      draft.partBytes = receivedBytes(
        partial,
        disk.file(downloadPath(show.id, draft.id))?.size ?? 0,
        show.podcast.tags,
      );
    const info = audio && disk.file(audio.path);
    if (info?.kind !== 'file' || !audio) continue;
    draft.holding = {
      path: audio.path,
      size: info.size,
      layout: audio.layout,
      condition: conditionOf(audio, info, disk),
    };
    if (draft.holding.condition === 'whole' && audio.tagged && !looksUntouched(audio, info))
      touched.push({ holding: draft.holding, record: audio, modifiedMs: info.modifiedMs });
  }
  findWipedTags(touched, disk);
}

/** A feed that stops stating a fact has not changed it. Taking it so would let a glitch prune the library. */
export function keepKnownFacts(drafts: Draft[]): void {
  for (const { facts, entry } of drafts) {
    facts.date ??= entry?.date;
    facts.season ??= entry?.season;
    facts.number ??= entry?.number;
    facts.type ??= entry?.type;
    facts.seconds ??= entry?.seconds;
  }
}

export function wasDeleted({ entry, holding }: Draft): boolean {
  return entry?.audio !== undefined && !holding;
}

export function isFullyDownloaded({ entry, partBytes }: Draft): boolean {
  return Boolean(partBytes) && partBytes === entry?.partial?.totalBytes;
}
