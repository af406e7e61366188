import type { Podcast } from '../config/config.js';
import { type Hider, hiderOf, hiderOfUrls } from '../config/hiding.js';
import { chooseEnclosure } from '../feed/enclosures.js';
import type { Feed, Item, ItemDetails } from '../feed/feed.js';
import { plainText } from '../feed/html.js';
import type { Facts } from '../library/ledger.js';
import { type EpisodeMemory, merged, notesFromText, type PodcastMemory } from '../library/memory.js';
import type { TagRecipe } from '../library/tag-source.js';
import { LIMITS } from '../limits.js';
import { clip } from '../text/safe.js';

/** An item's details may be parsed anew each time that they are asked for. */
export interface FeedWithDetails {
  feed: Feed;
  details: Pick<ItemDetails[], 'at'>;
}

/** What the library has of a podcast apart from its feed. */
export interface Remembered {
  podcast: PodcastMemory;
  episodes: ReadonlyMap<string, EpisodeMemory>;
  /** What tags and sidecars tell of episodes that have no memory. */
  fromFiles: ReadonlyMap<string, EpisodeMemory>;
}

/** Where markup or entities split a secret, it shows only in the plain text, which is then kept instead. */
function notesWithoutSecrets(notes: string, hide: Hider): string {
  const html = hide(notes);
  const text = plainText(html, { links: true });
  const hidden = hide(text);
  return hidden === text ? html : notesFromText(hidden);
}

/** A guid or an address may hold a token that nothing else gives away, so none is kept. */
function episodeWithoutSecrets({ notes, subtitle, chapters }: EpisodeMemory, hide: Hider): EpisodeMemory {
  return {
    notes: notes && notesWithoutSecrets(notes, hide),
    subtitle: subtitle && hide(subtitle),
    chapters: chapters?.map(({ startMs, title }) => ({ startMs, title: hide(title) })),
  };
}

/** What is known of a podcast and its episodes: what the feed says today, over what it said before. */
export class Contents {
  readonly feed: Feed | undefined;
  /** Free of secrets, like all that `episode` gives. */
  readonly about: PodcastMemory;
  private readonly hide: Hider;
  private readonly indexes: Map<Item, number>;

  constructor(
    readonly podcast: Podcast,
    private readonly whole: FeedWithDetails | undefined,
    private readonly remembered: Remembered,
  ) {
    this.feed = whole?.feed;
    this.hide = hiderOf(podcast, this.feed);
    this.indexes = new Map(this.feed?.items.map((item, index) => [item, index]));
    this.about = this.podcastWithoutSecrets(merged(remembered.podcast, this.saidOfPodcast()));
  }

  /** The feed's address, where it may be passed on. */
  get feedUrl(): string | undefined {
    const { feed } = this.podcast;
    return 'url' in feed && !this.podcast.private ? feed.url : undefined;
  }

  episode(id: string, item: Item | undefined): EpisodeMemory {
    const { episodes, fromFiles } = this.remembered;
    const memory = item ? merged(episodes.get(id), this.saidOf(item)) : merged(fromFiles.get(id), episodes.get(id));
    if (!this.podcast.private) return memory;
    // A memory from before the podcast was private has the URL of an item that may be gone, with tokens of its own.
    const earlierUrl = episodes.get(id)?.url;
    const hideEarlier = earlierUrl && hiderOfUrls(this.podcast, [earlierUrl]);
    return episodeWithoutSecrets(memory, hideEarlier ? (text) => hideEarlier(this.hide(text)) : this.hide);
  }

  /** The start of the notes, as plain text. */
  description({ notes }: EpisodeMemory): string | undefined {
    return (notes && plainText(notes, { maxChars: LIMITS.descriptionChars })) || undefined;
  }

  /** The cover's address, unless no request is to be made for it. */
  coverUrl(item?: Item): string | undefined {
    return this.podcast.paused ? undefined : (item?.image ?? this.feed?.image);
  }

  /** The fields of an episode's tag that its facts and the podcast's name do not give. */
  tag(memory: EpisodeMemory, item: Item | undefined, facts: Facts, name: string): TagRecipe {
    return {
      albumArtist: this.about.author ?? name,
      description: this.description(memory),
      subtitle: memory.subtitle && clip(memory.subtitle, LIMITS.descriptionChars),
      language: this.about.language,
      episodeType: facts.type ?? 'full',
      podcastType: this.about.serial ? 'serial' : 'episodic',
      guid: memory.guid && clip(memory.guid, LIMITS.descriptionChars),
      feedUrl: this.feedUrl,
      cover: item && this.podcast.embedCover ? this.coverUrl(item) : undefined,
    };
  }

  private saidOfPodcast(): PodcastMemory | undefined {
    if (!this.feed) return undefined;
    const { title, description, language, author, website, guid, explicit, categories, serial, image } = this.feed;
    return {
      title,
      description,
      language,
      author,
      website,
      guid,
      explicit,
      categories,
      image,
      serial: serial ?? false,
    };
  }

  private saidOf(item: Item): EpisodeMemory {
    const index = this.indexes.get(item);
    const details = index === undefined ? undefined : this.whole?.details.at(index);
    const { notes, subtitle, website, chapters } = details ?? {};
    return {
      notes,
      subtitle,
      guid: item.guid,
      website,
      chapters: chapters?.length ? chapters : undefined,
      url: chooseEnclosure(item.enclosures, this.podcast.prefer).url,
      image: item.image,
      chaptersUrl: item.chaptersUrl,
      transcripts: item.transcripts,
    };
  }

  private podcastWithoutSecrets(memory: PodcastMemory): PodcastMemory {
    if (!this.podcast.private) return memory;
    const { title, description, language, author, explicit, categories, serial, cover } = memory;
    const hide = (text: string | undefined) => text && this.hide(text);
    return {
      title: hide(title),
      description: hide(description),
      language: hide(language),
      author: hide(author),
      explicit,
      categories: categories?.map(this.hide),
      serial,
      cover,
    };
  }
}
