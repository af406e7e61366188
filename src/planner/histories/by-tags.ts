import { groupBy } from '../../collections.js';
import { podcastFolder } from '../../library/template.js';
import type { UnknownFile } from '../evidence.js';
import { keyItems } from '../identity/keys.js';
import type { LibraryInput, Reading } from '../input.js';
import { TAGGED_ID, taggedAnywhere, unknownFilesUnder } from '../unknown-files.js';

/** A podcast as its files' tags remember it. */
export interface Remembered {
  id: string;
  album: string | undefined;
}

/** A podcast that the ledger has no episodes of, and the id that its address gives it. */
interface Newcomer extends Reading {
  id: string;
}

/** The tagged files of podcasts that the ledger has no episodes of. */
class LostFiles {
  readonly byPodcast: Map<string, UnknownFile[]>;
  private readonly byAlbum: Map<string, UnknownFile[]>;
  private readonly byEpisode: Map<string, UnknownFile[]>;

  constructor(files: UnknownFile[]) {
    const labelOf = ({ tags }: UnknownFile) => `${tags.episodeId} ${tags.date} ${tags.title}`;
    this.byPodcast = groupBy(files, ({ tags }) => tags.podcastId ?? '');
    this.byAlbum = groupBy(files, ({ tags }) => tags.album ?? '');
    this.byEpisode = groupBy(files, labelOf);
  }

  namedAs({ podcast, feed }: Newcomer): Set<string> {
    return new Set(this.byAlbum.get(podcast.name ?? feed?.title ?? '')?.map(({ tags }) => tags.podcastId ?? ''));
  }

  /** The podcasts of which the feed lists most episodes, and more than one. */
  mostlyListedBy({ feed }: Newcomer): string[] {
    const shared = [...keyItems(feed?.items ?? [])].flatMap(
      ([key, { date, title }]) => this.byEpisode.get(`${key} ${date?.slice(0, 10)} ${title}`) ?? [],
    );
    return [...groupBy(shared, ({ tags }) => tags.podcastId ?? '')]
      .filter(
        ([id, { length }]) =>
          length > 1 && length * 2 > Math.min(this.byPodcast.get(id)?.length ?? 0, feed?.items.length ?? 0),
      )
      .map(([id]) => id);
  }
}

/** The lost podcasts that a newcomer could be, each with a score that is higher for a better fit. */
function candidatesFor(
  newcomer: Newcomer,
  lost: LostFiles,
  feedOfId: Map<string, string>,
  { owners }: LibraryInput,
): [string, number][] {
  const { podcast, id: ownId } = newcomer;
  const named = lost.namedAs(newcomer);
  const isNobodys = (id: string) => !owners.configuredIds.has(id);
  // Entries that share a feed get their ids by their order, which may have changed; their names tell them apart.
  const byName = [...named].flatMap((id): [string, number][] => {
    if (id === ownId) return [[id, 5]];
    if (podcast.name && (isNobodys(id) || feedOfId.get(id) === podcast.feedId)) return [[id, 4]];
    return isNobodys(id) ? [[id, 2]] : [];
  });
  if (lost.byPodcast.has(ownId)) return [...byName, [ownId, 3]];
  // The address, and so the id, may have changed along with the title. That is too weak a guess to prune on.
  return byName.length > 0 || podcast.prune
    ? byName
    : lost
        .mostlyListedBy(newcomer)
        .filter(isNobodys)
        .map((id) => [id, 1]);
}

/** Finds which newcomers are in the library already, after the ledger was lost. */
export function rememberedByTags(newcomers: Newcomer[], input: LibraryInput): Map<Newcomer, Remembered> {
  const remembered = new Map<Newcomer, Remembered>();
  if (newcomers.length === 0) return remembered;
  const folders = newcomers.map(
    ({ podcast, feed }) => podcastFolder(podcast.template, podcast.name ?? feed?.title ?? '').folder,
  );
  const found = [...new Set(folders)].flatMap((folder) => unknownFilesUnder(folder, input));
  const files = new Map([...found, ...[...taggedAnywhere(input).values()].flat()].map((file) => [file.path, file]));
  const isLost = ({ tags: { podcastId = '' } }: UnknownFile) =>
    TAGGED_ID.test(podcastId) && input.ledger.episodesOf(podcastId).size === 0;
  const lost = new LostFiles([...files.values()].filter(isLost));
  if (lost.byPodcast.size === 0) return remembered;

  const feedOfId = new Map(newcomers.map(({ id, podcast }) => [id, podcast.feedId]));
  const matches = newcomers.flatMap((newcomer) =>
    candidatesFor(newcomer, lost, feedOfId, input).map(([id, score]) => ({ newcomer, id, score })),
  );
  const taken = new Set<string>();
  for (const { newcomer, id } of matches.sort((a, b) => b.score - a.score)) {
    if (remembered.has(newcomer) || taken.has(id)) continue;
    remembered.set(newcomer, { id, album: lost.byPodcast.get(id)?.at(-1)?.tags.album });
    taken.add(id);
  }
  return remembered;
}
