import { tagLack } from '../../library/failed-fetches.js';
import type { Step } from '../../plan/plan.js';
import type { Placed } from '../episode.js';
import type { Rule, RuleInput } from './rule.js';

export function tagSteps({ facts }: Placed, { podcast, name }: RuleInput): Step[] {
  const { title, author, date, number, season } = facts;
  const tags = {
    title,
    album: name,
    artist: author ?? name,
    date: date?.slice(0, 10),
    episode: number,
    season,
    genre: 'Podcast',
  };
  return podcast.tags ? [{ op: 'tag', tags }] : [];
}

function retagReason({ file, entry, item, facts }: Placed, input: RuleInput): string | undefined {
  const { podcast, feed, error, disk, nowMs } = input;
  if (!file || !podcast.tags) return undefined;
  if (file.claim === 'unrecorded') {
    const { episodeId, title } = disk.inspect(file.path)?.tags ?? {};
    return file.condition === 'whole' && episodeId && title !== facts.title ? 'retitled' : undefined;
  }
  if (file.claim) return disk.inspect(file.path)?.canTag ? 'adoptable' : undefined;
  if (file.condition === 'untagged') return 'untagged';
  const record = entry?.audio;
  if (!record || record.untaggable || file.condition !== 'whole') return undefined;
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

/** A held file gets its tag written again, with no download. */
export const retagWork: Rule = (episode, input) => {
  const reason = episode.fetches || episode.goes ? undefined : retagReason(episode, input);
  return reason ? [{ reason, steps: [...tagSteps(episode, input), { op: 'publish' }] }] : [];
};
