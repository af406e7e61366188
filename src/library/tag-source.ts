import type { FoundTags, TagFields } from '../media/media.js';
import { checksumOf } from '../text/hash.js';
import { printable } from '../text/safe.js';
import { sourceOfUrl } from './failed-fetches.js';
import type { Tagged } from './ledger.js';

type TextField = Exclude<keyof TagFields, 'episodeId' | 'podcastId' | 'stamp' | 'cover' | 'chapters'>;

/** The fields of a tag that are words and numbers. */
export type TagText = Pick<TagFields, TextField>;

/** What a tag is made from, as a plan states it. */
export type TagRecipe = TagText & { cover?: string | undefined };

/** Always in the same order, and with no control character, whatever a plan holds. */
export function textOfTag(recipe: TagText): TagText {
  const clean = (text: string | undefined) => (text && printable(text)) || undefined;
  return {
    title: clean(recipe.title),
    album: clean(recipe.album),
    artist: clean(recipe.artist),
    albumArtist: clean(recipe.albumArtist),
    date: recipe.date,
    episode: recipe.episode,
    season: recipe.season,
    genre: clean(recipe.genre),
    description: clean(recipe.description),
    subtitle: clean(recipe.subtitle),
    language: clean(recipe.language),
    episodeType: recipe.episodeType,
    podcastType: recipe.podcastType,
    guid: clean(recipe.guid),
    feedUrl: clean(recipe.feedUrl),
  };
}

/** What the ledger keeps of a tag: a checksum of its text, then one of the address of its new or `kept` cover. */
export function sourceOfTag(recipe: TagRecipe, kept?: Tagged): string {
  const text = checksumOf(JSON.stringify(textOfTag(recipe)));
  const cover = recipe.cover ? sourceOfUrl(recipe.cover) : kept?.source?.split(' ')[1];
  return cover ? `${text} ${cover}` : text;
}

/** For a tag whose source the ledger lacks: whether it has the wanted text, as far as that is read back. */
export function hasTextOfTag(found: FoundTags, recipe: TagText): boolean {
  const wanted = textOfTag(recipe);
  const kept = ['title', 'album', 'artist', 'albumArtist', 'date', 'season', 'genre', 'description'] as const;
  return (
    kept.every((field) => wanted[field] === undefined || wanted[field] === found[field]) &&
    (wanted.episode === undefined || Math.trunc(wanted.episode) === Math.trunc(found.episode ?? -1)) &&
    wanted.guid === (found.guid || undefined) &&
    wanted.feedUrl === (found.feedUrl || undefined)
  );
}
