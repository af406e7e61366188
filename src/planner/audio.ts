import { tagLack } from '../library/failed-fetches.js';
import type { Step } from '../plan/plan.js';
import type { Draft, Scene, Show } from './draft.js';

/** Steps, and why they are needed. */
export interface Work {
  reason: string;
  steps: Step[];
}

function tagStep({ facts }: Draft, show: Show): Step[] {
  const { title, author, date, number, season } = facts;
  const tags = {
    title,
    album: show.name,
    artist: author ?? show.name,
    date: date?.slice(0, 10),
    episode: number,
    season,
    genre: 'Podcast',
  };
  return show.podcast.tags ? [{ op: 'tag', tags }] : [];
}

function retagReason(
  { holding, entry, item, facts }: Draft,
  { podcast, feed, error }: Show,
  { disk, nowMs }: Scene,
): string | undefined {
  if (!holding || !podcast.tags) return undefined;
  if (holding.claim === 'unrecorded') {
    const { episodeId, title } = disk.inspect(holding.path)?.tags ?? {};
    return holding.condition === 'whole' && episodeId && title !== facts.title ? 'retitled' : undefined;
  }
  if (holding.claim) return disk.inspect(holding.path)?.canTag ? 'adoptable' : undefined;
  if (holding.condition === 'untagged') return 'untagged';
  const record = entry?.audio;
  if (!record || record.untaggable || holding.condition !== 'whole') return undefined;
  const cover = podcast.embedCover && Boolean(item && (item.image ?? feed?.image));
  const lack = tagLack(
    record.tagged,
    { title: facts.title, cover, chapters: Boolean(item?.chaptersUrl ?? item?.listsChapters) },
    nowMs,
  );
  // In a feed with pages missing, a guid that repeats looks like one episode with a new title.
  if (lack === 'retitled' && error) return undefined;
  return lack && disk.isUnaltered(record) ? lack : undefined;
}

/** What the audio file itself needs, in order. */
export function audioWork(draft: Draft, show: Show, scene: Scene): Work[] {
  const { holding, path, fetches, partBytes = 0, goes } = draft;
  const work: Work[] = [];
  if (holding?.claim)
    work.push({
      reason: holding.claim,
      steps: [{ op: 'adopt', from: holding.path, keep: holding.condition === 'edited' || undefined }],
    });
  if (holding && path && holding.path !== path)
    work.push({ reason: 'relocated', steps: [{ op: 'move', from: holding.path, to: path }] });
  if (fetches) {
    const reason = holding?.condition ?? (partBytes > 0 ? 'partial' : 'missing');
    work.push({ reason, steps: [{ op: 'download', offset: partBytes }, ...tagStep(draft, show), { op: 'publish' }] });
  } else if (!goes) {
    const reason = retagReason(draft, show, scene);
    if (reason) work.push({ reason, steps: [...tagStep(draft, show), { op: 'publish' }] });
  }
  return work;
}

export function commandWork({ fetches, holding, entry, goes }: Draft, { podcast }: Show): Work[] {
  const isDue = fetches || (holding && entry?.commandDue && !goes);
  return podcast.afterDownload && isDue ? [{ reason: 'command-due', steps: [{ op: 'run' }] }] : [];
}
