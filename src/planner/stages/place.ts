import { extended } from '../../collections.js';
import { newestFirst } from '../../config/selection.js';
import { chooseEnclosure } from '../../feed/enclosures.js';
import { AUDIO, type AudioRecord, type Entry, type EpisodeEntry } from '../../library/ledger.js';
import { fold, folderOf, inFolder, nameOf, stemOf } from '../../library/names.js';
import { podcastFolder, renderStem } from '../../library/template.js';
import { extensionFor, extensionOf, fittingExtension, isMediaName } from '../../media/formats.js';
import type { Decided, Placed } from '../episode.js';
import type { PodcastInput } from '../input.js';

const SUFFIX_CHARS = 6;

export function suffixFor(id: string, attempt: number): string {
  return attempt === 0 ? '' : ` [${id.slice(0, SUFFIX_CHARS)}${attempt > 1 ? `-${attempt}` : ''}]`;
}

/** Where an episode's audio is, or last was. */
function lastPlaceOf({ file, entry, restores }: Decided): { path: string; layout?: string | undefined } | undefined {
  return file ?? (restores ? entry?.trashed?.[AUDIO]?.record : entry?.audio);
}

/** Gives one podcast's files their paths. Stems are unique, since an extension may yet be corrected. */
export class Placement {
  /** Folded stems and paths given out so far. */
  readonly given = new Set<string>();
  private readonly paths = new Map<Decided, string>();
  private readonly staying: Set<Entry | undefined>;

  constructor(
    private readonly episodes: Decided[],
    private readonly input: PodcastInput,
  ) {
    this.staying = new Set(episodes.filter(({ goes }) => goes).map(({ entry }) => entry));
  }

  placeAll(): Placed[] {
    const { layout } = this.input;
    const needsPath = ({ file, fetches, restores, goes }: Decided) =>
      file ? !goes && file.layout !== layout : fetches || restores;
    for (const { file } of this.episodes) if (file?.claim) this.given.add(file.path);
    // Those that can stay go first, and then the oldest, so that a newcomer never takes a name from another.
    const oldestFirst = newestFirst(this.episodes.filter(needsPath), ({ facts }) => facts).reverse();
    for (const episode of oldestFirst) {
      const last = lastPlaceOf(episode);
      if (last && (last.layout === layout || stemOf(last.path) === this.stemFor(episode, 0)))
        this.tryStem(episode, stemOf(last.path));
    }
    for (const episode of oldestFirst) {
      for (let attempt = 0; !this.paths.has(episode); attempt++) this.tryStem(episode, this.stemFor(episode, attempt));
    }
    return this.episodes.map((episode) =>
      extended(episode, { path: this.paths.get(episode) ?? lastPlaceOf(episode)?.path }),
    );
  }

  /** Whether a sidecar can take this path once the plan's moves are done. */
  isFree(path: string): boolean {
    const { disk, owners } = this.input;
    if (this.given.has(fold(path)) || owners.promised.has(fold(path))) return false;
    if (!disk.file(path)) return true;
    const owner = owners.ofPath(path);
    return owner !== undefined && this.isSidecarLeaving(owner, path);
  }

  private stemFor({ id, facts }: Decided, attempt: number): string {
    return renderStem(this.input.podcast.template, this.input.name, facts, suffixFor(id, attempt));
  }

  private extensionFor(episode: Decided): string {
    const { file, item } = episode;
    const { disk, podcast } = this.input;
    if (file?.claim) return fittingExtension(disk.inspect(file.path)?.container, extensionOf(file.path));
    const last = lastPlaceOf(episode);
    return last ? extensionOf(last.path) : extensionFor(chooseEnclosure(item?.enclosures ?? [], podcast.prefer));
  }

  private tryStem(episode: Decided, stem: string): void {
    const { owners, disk } = this.input;
    if (this.given.has(fold(stem)) || owners.promised.has(fold(stem))) return;
    const holder = owners.ofStem(stem);
    if (holder && holder !== episode.entry && !this.isLeaving(holder)) return;
    const isBlocked = disk
      .folder(folderOf(stem))
      .withStem(nameOf(stem))
      .some(({ name }) => {
        const path = inFolder(folderOf(stem), name);
        return isMediaName(name) && path !== episode.file?.path && (!holder || owners.ofPath(path) !== holder);
      });
    if (isBlocked) return;
    this.given.add(fold(stem));
    this.paths.set(episode, `${stem}.${this.extensionFor(episode)}`);
  }

  /** The audio of an episode whose files this plan may move. */
  private movableAudio(owner: EpisodeEntry): AudioRecord | undefined {
    const { owners, disk } = this.input;
    const isMovable = owners.planned.has(owner.podcast) && !this.staying.has(owner);
    return isMovable && owner.audio && disk.file(owner.audio.path) ? owner.audio : undefined;
  }

  private isLeaving(owner: EpisodeEntry): boolean {
    const audio = this.movableAudio(owner);
    return audio !== undefined && audio.layout !== this.input.owners.planned.get(owner.podcast)?.layout;
  }

  private isSidecarLeaving(owner: Entry, path: string): boolean {
    const planned = this.input.owners.planned.get(owner.podcast);
    if (owner.episode === undefined)
      return planned !== undefined && folderOf(path) !== podcastFolder(planned.podcast.template, planned.name).folder;
    // An interrupted run may have moved the audio and not yet its sidecars.
    const audio = this.movableAudio(owner);
    return this.isLeaving(owner) || (audio !== undefined && !path.startsWith(`${stemOf(audio.path)}.`));
  }
}
