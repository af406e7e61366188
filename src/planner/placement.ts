import { chooseEnclosure } from '../feed/enclosures.js';
import type { AudioRecord, Entry, EpisodeEntry } from '../library/ledger.js';
import { fold, folderOf, inFolder, nameOf, stemOf } from '../library/names.js';
import { podcastFolder, renderStem } from '../library/template.js';
import { extensionFor, extensionOf, fittingExtension, isMediaName } from '../media/formats.js';
import type { Draft, Scene, Show } from './draft.js';
import { newestFirst } from './selection.js';

const SUFFIX_CHARS = 6;

export function suffixFor(id: string, attempt: number): string {
  return attempt === 0 ? '' : ` [${id.slice(0, SUFFIX_CHARS)}${attempt > 1 ? `-${attempt}` : ''}]`;
}

/** Gives one podcast's episodes their paths. Stems are unique, since an extension may yet be corrected. */
export class Placement {
  /** Folded stems and paths given out so far. */
  readonly given = new Set<string>();
  private readonly staying: Set<Entry | undefined>;

  constructor(
    private readonly drafts: Draft[],
    private readonly show: Show,
    private readonly scene: Scene,
  ) {
    this.staying = new Set(drafts.filter(({ goes }) => goes).map(({ entry }) => entry));
  }

  placeAll(): void {
    const unplaced: Draft[] = [];
    for (const draft of this.drafts) {
      const { holding, entry, fetches, goes } = draft;
      const last = holding ?? entry?.audio;
      if (holding && (goes || holding.layout === this.show.layout)) draft.path = holding.path;
      else if (holding || fetches) unplaced.push(draft);
      else draft.path = last?.path;
      if (holding?.claim) this.given.add(holding.path);
    }
    // Those that can stay go first, and then the oldest, so that a newcomer never takes a name from another.
    const oldestFirst = newestFirst(unplaced).reverse();
    for (const draft of oldestFirst) {
      const last = draft.holding ?? draft.entry?.audio;
      if (last && (last.layout === this.show.layout || stemOf(last.path) === this.stemFor(draft, 0)))
        this.tryStem(draft, stemOf(last.path));
    }
    for (const draft of oldestFirst)
      for (let attempt = 0; !draft.path; attempt++) this.tryStem(draft, this.stemFor(draft, attempt));
  }

  /** Whether a sidecar can take this path once the plan's moves are done. */
  isFree(path: string): boolean {
    if (this.given.has(fold(path)) || this.scene.owners.promised.has(fold(path))) return false;
    const owner = this.scene.disk.file(path) && (this.scene.owners.ofPath(path) ?? null);
    return owner === undefined || (owner !== null && this.isSidecarLeaving(owner, path));
  }

  private stemFor({ id, facts }: Draft, attempt: number): string {
    return renderStem(this.show.podcast.template, this.show.name, facts, suffixFor(id, attempt));
  }

  private extensionFor({ holding, item, entry }: Draft): string {
    if (holding?.claim)
      return fittingExtension(this.scene.disk.inspect(holding.path)?.container, extensionOf(holding.path));
    const known = holding ?? entry?.audio;
    return known
      ? extensionOf(known.path)
      : extensionFor(chooseEnclosure(item?.enclosures ?? [], this.show.podcast.prefer));
  }

  private tryStem(draft: Draft, stem: string): void {
    const { owners, disk } = this.scene;
    if (this.given.has(fold(stem)) || owners.promised.has(fold(stem))) return;
    const holder = owners.ofStem(stem);
    if (holder && holder !== draft.entry && !this.isLeaving(holder)) return;
    const isBlocked = disk
      .folder(folderOf(stem))
      .withStem(nameOf(stem))
      .some(({ name }) => {
        const path = inFolder(folderOf(stem), name);
        return isMediaName(name) && path !== draft.holding?.path && (!holder || owners.ofPath(path) !== holder);
      });
    if (isBlocked) return;
    this.given.add(fold(stem));
    draft.path = `${stem}.${this.extensionFor(draft)}`;
  }

  /** The audio of an episode whose files this plan may move. */
  private movableAudio(owner: EpisodeEntry): AudioRecord | undefined {
    const { owners, disk } = this.scene;
    const isMovable = owners.shows.has(owner.podcast) && !this.staying.has(owner);
    return isMovable && owner.audio && disk.file(owner.audio.path) ? owner.audio : undefined;
  }

  private isLeaving(owner: EpisodeEntry): boolean {
    const audio = this.movableAudio(owner);
    return audio !== undefined && audio.layout !== this.scene.owners.shows.get(owner.podcast)?.layout;
  }

  private isSidecarLeaving(owner: Entry, path: string): boolean {
    const show = this.scene.owners.shows.get(owner.podcast);
    if (owner.episode === undefined)
      return show !== undefined && folderOf(path) !== podcastFolder(show.podcast.template, show.name).folder;
    // An interrupted run may have moved the audio and not yet its sidecars.
    const audio = this.movableAudio(owner);
    return this.isLeaving(owner) || (audio !== undefined && !path.startsWith(`${stemOf(audio.path)}.`));
  }
}
