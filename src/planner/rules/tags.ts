import { fitsSource, tagLack } from '../../library/failed-fetches.js';
import type { Tagged, TrashedFile } from '../../library/ledger.js';
import { parsePodcastMark } from '../../library/memory-marks.js';
import { hasTextOfTag, sourceOfTag, type TagRecipe } from '../../library/tag-source.js';
import type { Step } from '../../plan/plan.js';
import type { Placed } from '../episode.js';
import type { Rule, RuleInput } from './rule.js';

/** The fields that a plan may show for any podcast. The rest come with its content. */
function plainFields({ facts }: Placed, { name }: RuleInput): TagRecipe {
  const { title, author, date, number, season } = facts;
  return {
    title,
    album: name,
    artist: author ?? name,
    date: date?.slice(0, 10),
    episode: number,
    season,
    genre: 'Podcast',
  };
}

export function tagSteps(episode: Placed, input: RuleInput): Step[] {
  return input.podcast.tags ? [{ op: 'tag', tags: plainFields(episode, input) }] : [];
}

/** With `--retag`: whether the tag differs from what a download would get today. */
function isOutdated(episode: Placed, path: string, tagged: Tagged | undefined, input: RuleInput): boolean {
  const { id, item, facts } = episode;
  const { contents, podcast, name, disk, ledger } = input;
  if (!contents) return false;
  const memory = contents.episode(id, item);
  const recipe = { ...plainFields(episode, input), ...contents.tag(memory, item, facts, name) };
  const hasCover = podcast.embedCover && parsePodcastMark(ledger.podcasts.get(input.id)?.remembered)?.cover;
  if (tagged && ((hasCover && !tagged.cover) || (memory.chapters && !tagged.chapters))) return true;
  if (tagged?.source) return !fitsSource(tagged, sourceOfTag(recipe));
  const found = disk.inspect(path)?.tags;
  return found !== undefined && !hasTextOfTag(found, recipe);
}

/** Why the tag of a file that is as we wrote it needs writing again, if it does. `path` is where the file lies now. */
function lackOf(episode: Placed, record: TrashedFile['record'], path: string, input: RuleInput): string | undefined {
  const { item, facts } = episode;
  const { podcast, feed, error, nowMs } = input;
  if (record.untaggable) return undefined;
  const cover = podcast.embedCover && Boolean(item && (item.image ?? feed?.image));
  const chapters = Boolean(item?.chaptersUrl ?? item?.listsChapters);
  const lack = tagLack(record.tagged, { title: facts.title, cover, chapters }, nowMs);
  // In a feed with pages missing, a guid that repeats looks like one episode with a new title.
  if (lack === 'retitled' && error) return undefined;
  return lack ?? (isOutdated(episode, path, record.tagged, input) ? 'tag-outdated' : undefined);
}

function retagReason(episode: Placed, input: RuleInput): string | undefined {
  const { file, entry, facts, restores } = episode;
  const { podcast, disk } = input;
  if (!podcast.tags) return undefined;
  const trashed = restores ? entry?.trashed?.audio : undefined;
  if (trashed) return lackOf(episode, trashed.record, trashed.place, input);
  if (!file) return undefined;
  if (file.claim === 'unrecorded') {
    const { episodeId, title } = disk.inspect(file.path)?.tags ?? {};
    if (file.condition !== 'whole' || !episodeId) return undefined;
    if (title !== facts.title) return 'retitled';
    return isOutdated(episode, file.path, undefined, input) ? 'tag-outdated' : undefined;
  }
  if (file.claim) return disk.inspect(file.path)?.canTag ? 'adoptable' : undefined;
  if (file.condition === 'untagged') return 'untagged';
  const record = entry?.audio;
  if (!record || file.condition !== 'whole') return undefined;
  const lack = lackOf(episode, record, file.path, input);
  return lack && disk.isUnaltered(record) ? lack : undefined;
}

/** A held file gets its tag written again, with no download. */
export const retagWork: Rule = (episode, input) => {
  const reason = episode.fetches || episode.goes ? undefined : retagReason(episode, input);
  return reason ? [{ reason, steps: [...tagSteps(episode, input), { op: 'publish' }] }] : [];
};
