import { groupBy } from '../collections.js';
import { podcastFolder } from '../library/template.js';
import type { Scene } from './draft.js';
import { keyItems } from './identity.js';
import type { Reading } from './shows.js';
import { type Stray, straysAnywhere, straysUnder } from './strays.js';

export const TAGGED_ID = /^[0-9a-f]{16}$/;

/** A podcast as its files' tags remember it. */
export interface Remembered {
  id: string;
  album: string | undefined;
}

/** A podcast that the ledger has no episodes of, and the id that its address gives it. */
export interface Newcomer extends Reading {
  id: string;
}

function likeness(
  { podcast, feed, id }: Newcomer,
  groupId: string,
  files: Stray[],
  rivals: Newcomer[],
  scene: Scene,
): number {
  const hasItsName = files.some(({ tags }) => tags.album === (podcast.name ?? feed?.title));
  // Entries that share a feed get their ids by their order, which may have changed; their names tell them apart.
  const isTwins = rivals.some((rival) => rival.id === groupId && rival.podcast.feedId === podcast.feedId);
  if (groupId === id) return hasItsName ? 5 : 3;
  if (scene.owners.configuredIds.has(groupId)) return isTwins && hasItsName && podcast.name ? 4 : 0;
  if (hasItsName) return 2;
  // The address, and so the id, may have changed along with the title.
  const items = keyItems(feed?.items ?? []);
  return Number(
    files.some(
      ({ tags }) =>
        tags.date !== undefined &&
        items.get(tags.episodeId ?? '')?.date?.startsWith(tags.date) &&
        items.get(tags.episodeId ?? '')?.title === tags.title,
    ),
  );
}

/** Finds which newcomers are in the library already, after the ledger was lost. */
export function rememberedByTags(newcomers: Newcomer[], scene: Scene): Map<Newcomer, Remembered> {
  const folders = newcomers.map(
    ({ podcast, feed }) => podcastFolder(podcast.template, podcast.name ?? feed?.title ?? '').folder,
  );
  const strays = [...new Set(folders)]
    .flatMap((folder) => straysUnder(folder, scene))
    .concat(newcomers.length > 0 ? straysAnywhere(scene) : []);
  const groups = [...groupBy(strays, ({ tags }) => tags.podcastId ?? '')].filter(
    ([id]) => TAGGED_ID.test(id) && scene.ledger.episodesOf(id).size === 0,
  );
  const matches = newcomers.flatMap((newcomer) =>
    groups.map(([id, files]) => ({
      newcomer,
      id,
      album: files.at(-1)?.tags.album,
      score: likeness(newcomer, id, files, newcomers, scene),
    })),
  );

  const remembered = new Map<Newcomer, Remembered>();
  const taken = new Set<string>();
  for (const { newcomer, id, album } of matches.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)) {
    if (remembered.has(newcomer) || taken.has(id)) continue;
    remembered.set(newcomer, { id, album });
    taken.add(id);
  }
  return remembered;
}
