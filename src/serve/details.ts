import { join } from 'node:path';
import { readChaptersJson, tidyChapters } from '../feed/chapters.js';
import type { PodcastEntry } from '../library/ledger.js';
import { type EpisodeMemory, episodeMemoryPath, type PodcastMemory, podcastMemoryPath } from '../library/memory.js';
import { LIMITS } from '../limits.js';
import { type Embedded, readEmbedded } from '../media/embedded.js';
import { extensionOf } from '../media/formats.js';
import type { Chapter, Picture } from '../media/media.js';
import { readFrom } from '../store/files.js';
import { readPodcastMemory } from '../store/memory.js';
import { view } from '../text/bytes.js';
import type { Driver } from '../world/driver.js';
import { ask, attempt } from '../world/job.js';
import type { Episode, Listing } from './listing.js';
import { type Located, Locator, stampOf } from './locate.js';
import { escapeMarkup } from './markup.js';
import { MemoryIndex } from './memory-index.js';
import { Recent } from './recent.js';

const KEPT_MEMORIES = 100;
const KEPT_TAGS = 2000;
const EPISODES_SEARCHED_FOR_COVER = 3;

export type Cover = { extension: string } & ({ file: Located } | { episode: Episode });

/** What a listener reads of an episode. `notes` is the publisher's HTML. */
export type EpisodeDetails = Pick<EpisodeMemory, 'notes' | 'website' | 'chapters'>;

export type DetailsLookup = (episode: Episode) => EpisodeDetails;

type Tags = Omit<Embedded, 'cover'> & { coverType: Picture['type'] | undefined };

/** What the ledger does not say of podcasts and episodes: from the memory, or else from sidecars and tags. */
export class Details {
  private readonly memories = new Recent<MemoryIndex>(KEPT_MEMORIES);
  private readonly tags = new Recent<Promise<Tags>>(KEPT_TAGS);

  constructor(
    private readonly driver: Driver,
    private readonly library: string,
  ) {}

  /** Changes when the memory of this podcast does. */
  stamp({ podcast }: PodcastEntry): string {
    return [podcastMemoryPath(podcast), episodeMemoryPath(podcast)]
      .map((path) => stampOf(join(this.library, path)))
      .join();
  }

  async ofPodcast({ podcast, episodes }: Listing): Promise<PodcastMemory> {
    const { value } = await this.driver.run(attempt(readPodcastMemory(this.library, podcast.podcast)));
    const author = episodes[0]?.entry.author;
    // Where the episodes' authors differ, they are guests.
    const isOwn = episodes.every(({ entry }) => entry.author === author);
    return { ...value, author: value?.author ?? (isOwn ? author : undefined) };
  }

  memoryOf({ podcast }: PodcastEntry): MemoryIndex {
    const path = join(this.library, episodeMemoryPath(podcast));
    return this.memories.get(podcast, stampOf(path), () => new MemoryIndex(path));
  }

  /** Of those that the memory lacks, only the first `mostFiles` are looked up in their files, which is far slower. */
  async ofEpisodes(episodes: Episode[], mostFiles: number): Promise<DetailsLookup> {
    const memories = new Map<PodcastEntry, MemoryIndex>();
    for (const { podcast } of episodes) if (!memories.has(podcast)) memories.set(podcast, this.memoryOf(podcast));
    const forgotten = episodes.filter(({ podcast, entry }) => !memories.get(podcast)?.has(entry.episode));
    const found = new Map<Episode, EpisodeDetails>();
    for (const episode of forgotten.slice(0, mostFiles)) found.set(episode, await this.fromFiles(episode));
    return (episode) => found.get(episode) ?? memories.get(episode.podcast)?.get(episode.entry.episode) ?? {};
  }

  /** The feed's chapters, wherever they were kept, or else the file's own. */
  async chaptersOf(episode: Episode): Promise<Chapter[]> {
    const remembered = this.memoryOf(episode.podcast).get(episode.entry.episode)?.chapters;
    const lists = [readChaptersJson((await this.sidecarText(episode, 'chapters')) ?? ''), remembered];
    return tidyChapters(lists.find((list) => list?.length) ?? (await this.tagsOf(episode)).chapters ?? []);
  }

  async coverOf(listing: Listing): Promise<Cover | undefined> {
    const { podcast, episodes } = listing;
    const locator = new Locator(this.library);
    const record = podcast.sidecars?.cover;
    const sidecar = locator.locate(record);
    if (record && sidecar) return { file: sidecar, extension: extensionOf(record.path) };
    const type = (await this.ofPodcast(listing)).cover;
    const remembered = type && locator.locateCover(podcast.podcast, type);
    if (remembered) return { file: remembered, extension: type };
    for (const episode of episodes.slice(0, EPISODES_SEARCHED_FOR_COVER)) {
      const { coverType } = await this.tagsOf(episode);
      if (coverType) return { episode, extension: coverType === 'image/png' ? 'png' : 'jpg' };
    }
    return undefined;
  }

  async embeddedIn({ audio: { path, size } }: Episode): Promise<Embedded> {
    return (await this.driver.run(attempt(readFrom(path, readEmbedded(size))))).value ?? {};
  }

  private async fromFiles(episode: Episode): Promise<EpisodeDetails> {
    const { description, chapters } = await this.tagsOf(episode);
    const text = (await this.sidecarText(episode, 'notes')) ?? description;
    return { notes: text && escapeMarkup(text), chapters };
  }

  private tagsOf(episode: Episode): Promise<Tags> {
    const { path } = episode.audio;
    return this.tags.get(path, stampOf(path), async () => {
      const { cover, ...rest } = await this.embeddedIn(episode);
      return { ...rest, coverType: cover?.type };
    });
  }

  private async sidecarText({ entry }: Episode, file: string): Promise<string | undefined> {
    const found = new Locator(this.library).locate(entry.sidecars?.[file]);
    if (!found) return undefined;
    const { value } = await this.driver.run(attempt(ask('read', { path: found.path, length: LIMITS.sidecarBytes })));
    return (
      value &&
      view(value)
        .toString()
        .replace(/^\ufeff/, '')
    );
  }
}
