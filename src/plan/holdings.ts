import { type Condition, conditionOfResized, isMarkedDamaged } from '../library/condition.js';
import { downloadPath } from '../library/layout.js';
import { type AudioRecord, receivedBytes } from '../library/ledger.js';
import type { FileInfo } from '../world/protocol.js';
import type { Draft, Show } from './draft.js';
import type { Evidence } from './evidence.js';

function conditionOf(record: AudioRecord, info: FileInfo, disk: Evidence): Condition {
  if (isMarkedDamaged(record, info)) return 'damaged';
  if (info.size === record.size) return record.edited ? 'edited' : 'whole';
  const seen = disk.inspect(record.path);
  return seen ? conditionOfResized(record, seen) : 'edited';
}

/** Finds out what the disk holds of each episode that the ledger knows. */
export function findHoldings(drafts: Draft[], show: Show, disk: Evidence): void {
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
  }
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
