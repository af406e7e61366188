import { extended } from '../../collections.js';
import {
  type Condition,
  conditionOfChanged,
  hasLostTag,
  isMarkedDamaged,
  looksUntouched,
} from '../../library/condition.js';
import { downloadPath } from '../../library/layout.js';
import { AUDIO, type AudioRecord, type EpisodeEntry, receivedBytes } from '../../library/ledger.js';
import { folderOf } from '../../library/names.js';
import type { FileInfo } from '../../world/protocol.js';
import type { HeldFile, Identified, Located } from '../episode.js';
import type { Evidence } from '../evidence.js';
import type { PodcastInput } from '../input.js';

const TOUCHED_SAMPLE = 5;

function conditionOf(
  entry: EpisodeEntry,
  record: AudioRecord,
  info: FileInfo,
  { disk, podcast }: PodcastInput,
): Condition {
  // With a new time, it may have been restored from a backup.
  if (isMarkedDamaged(record, info) && (record.damagedMs === info.modifiedMs || !disk.hasChecksum(record)))
    return 'damaged';
  if (info.size === record.processed?.size) return 'edited';
  if (info.size === record.size) return record.edited ? 'edited' : 'whole';
  // The run may have died after the command changed the file, and before that was recorded.
  if (entry.commandDue && podcast.afterDownload) return 'edited';
  const seen = disk.inspect(record.path);
  return seen ? conditionOfChanged(record, seen) : 'edited';
}

function fileOf(entry: EpisodeEntry, input: PodcastInput): HeldFile | undefined {
  const { audio } = entry;
  const info = audio && input.disk.file(audio.path);
  if (!audio || info?.kind !== 'file') return undefined;
  return { path: audio.path, size: info.size, layout: audio.layout, condition: conditionOf(entry, audio, info, input) };
}

function located(episode: Identified, input: PodcastInput): Located {
  const { entry, id } = episode;
  if (!entry) return episode;
  const { disk, podcast } = input;
  const file = fileOf(entry, input);
  const partSize = entry.partial && disk.file(downloadPath(input.id, id))?.size;
  const trashed = file ? undefined : entry.trashed?.[AUDIO];
  const wasDeleted = entry.declined || (entry.audio !== undefined && podcast.deleted === 'skip');
  return extended(episode, {
    file,
    partBytes: entry.partial && receivedBytes(entry.partial, partSize ?? 0, podcast.tags),
    // Only the trash's own listing, since thousands of episodes may lie there.
    isInTrash: trashed && disk.file(folderOf(trashed.place)) !== undefined,
    staysGone: !file && wasDeleted && !podcast.include.has(id),
  });
}

/**
 * An editor may turn a tag into padding, which changes only the file's time. Copying a library changes every time,
 * so the files touched last are read first, and the rest only if one of those has lost its tag.
 */
function withWipedTags(episodes: Located[], disk: Evidence): Located[] {
  const touched = episodes.flatMap((episode) => {
    const record = episode.entry?.audio;
    const info = record?.tagged && episode.file?.condition === 'whole' ? disk.file(record.path) : undefined;
    return record && info && !looksUntouched(record, info) ? { episode, record, modifiedMs: info.modifiedMs } : [];
  });
  const isWiped = ({ record }: (typeof touched)[number]) => {
    const seen = disk.inspect(record.path);
    return seen !== undefined && hasLostTag(record, seen);
  };
  const sample = touched.toSorted((a, b) => b.modifiedMs - a.modifiedMs).slice(0, TOUCHED_SAMPLE);
  if (!sample.some(isWiped)) return episodes;
  const wiped = new Set(touched.filter(isWiped).map(({ episode }) => episode));
  return episodes.map((episode) =>
    episode.file && wiped.has(episode) ? { ...episode, file: { ...episode.file, condition: 'untagged' } } : episode,
  );
}

/** Finds out what the disk holds of each episode that the ledger knows. */
export function locate(episodes: Identified[], input: PodcastInput): Located[] {
  return withWipedTags(
    episodes.map((episode) => located(episode, input)),
    input.disk,
  );
}
