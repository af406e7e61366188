import { basename } from 'node:path';
import { groupBy } from '../collections.js';
import type { Podcast } from '../config/config.js';
import { feedKey } from '../config/same-feed.js';
import { fold, folderOf, nameOf } from '../library/names.js';
import { podcastFolder } from '../library/template.js';
import { squash } from '../planner/adoption/names.js';
import { isFolderOf, type Subscription } from './tools/tool.js';
import type { Folder, Tree } from './tree.js';

/** gPodder cuts a folder's name to this length. */
const CUT_NAME_CHARS = 60;
const PART_OF_A_PODCAST = /^((season|series|staffel|saison|temporada|s)[ _-]*)?[\d-]+$/i;

/** A podcast, with what it may be called in another tool's folders. */
export interface Seeker {
  podcast: Podcast;
  name: string | undefined;
  feedTitle: string | undefined;
}

/** Where a podcast's files are. */
export interface Claim {
  subscription: Subscription | undefined;
  own: Folder[];
  /** Folders that may hold other podcasts too. */
  shared: Folder[];
}

function namesOf({ podcast, name, feedTitle }: Seeker): string[] {
  // In the library, a folder with the feed's title may be that of another entry, which has no `name`.
  const titles = podcast.name && !podcast.adoptFrom ? [name] : [name, feedTitle];
  return [...new Set(titles.map((title) => squash(title ?? '')))].filter(Boolean);
}

function claimByRecords(subscription: Subscription, folders: Folder[]): Claim {
  return subscription.sharesFolders
    ? { subscription, own: [], shared: folders }
    : { subscription, own: folders, shared: [] };
}

/** Finds each podcast's folders in one tree: by the tool's records, and failing those by name. */
export class FolderFinder {
  private readonly subscriptions: Map<string, Subscription[]>;
  private readonly byName: Map<string, Folder[]>;
  private readonly children: Map<string, Folder[]>;
  private readonly cutNames: string[];
  private readonly namesakes: Map<string, string[]>;
  private readonly feeds: Set<string>;
  /** The folder that the config gives each podcast, where it is in this tree. */
  private readonly homes = new Map<Folder, Podcast>();

  /** `seekers` has every podcast of the config. `inLibrary` gives a folder's path in the library, if it is in there. */
  constructor(
    private readonly tree: Tree,
    private readonly all: Subscription[],
    seekers: Seeker[],
    inLibrary: (folder: Folder) => string | undefined,
  ) {
    const nameOfFolder = ({ path }: Folder) => (path ? nameOf(path) : basename(tree.root));
    this.subscriptions = groupBy(all, feedKey);
    this.byName = groupBy(tree.folders, (folder) => squash(nameOfFolder(folder)));
    this.children = groupBy(tree.folders.slice(1), ({ path }) => folderOf(path));
    this.cutNames = tree.folders
      .map(nameOfFolder)
      .flatMap((name) => (name.length >= CUT_NAME_CHARS ? squash(name) || [] : []));
    this.namesakes = groupBy(seekers.flatMap(namesOf), (name) => name);
    this.feeds = new Set(seekers.map(({ podcast }) => feedKey(podcast.feed)));
    const byLibraryPath = groupBy(tree.folders, (folder) => fold(inLibrary(folder) ?? '/'));
    for (const { podcast, name = '' } of seekers) {
      const home = podcastFolder(podcast.template, name);
      if (name && home.isOwn)
        for (const folder of byLibraryPath.get(fold(home.folder)) ?? []) this.homes.set(folder, podcast);
    }
  }

  claimOf(seeker: Seeker): Claim {
    const home = [...this.homes].flatMap(([folder, podcast]) => (podcast === seeker.podcast ? [folder] : []));
    const [subscription] = this.subscriptions.get(feedKey(seeker.podcast.feed)) ?? [];
    const recorded = this.tree.folders.filter(({ path }) => subscription && isFolderOf(subscription, path));
    const claim = subscription && recorded.length > 0 ? claimByRecords(subscription, recorded) : this.byNames(seeker);
    const own = new Set([...claim.own, ...home].flatMap((folder) => this.withParts(folder)));
    const shared = claim.shared.filter((folder) => !own.has(folder));
    return { subscription: subscription ?? claim.subscription, own: [...own], shared };
  }

  /** A link that stands where the podcast's folder would be. */
  linkOf(seeker: Seeker, { subscription }: Claim): string | undefined {
    const names = namesOf(seeker);
    return this.tree.links.find(
      (path) => names.includes(squash(nameOf(path))) || (subscription && isFolderOf(subscription, path)),
    );
  }

  private byNames(seeker: Seeker): Claim {
    const names = namesOf(seeker);
    const spellings = new Set([...names, ...this.cutNames.filter((cut) => names.some((name) => name.startsWith(cut)))]);
    const userOf = (folder: Folder) => this.all.find((subscription) => isFolderOf(subscription, folder.path));
    const isAnothers = (folder: Folder) => {
      const user = userOf(folder);
      return this.homes.has(folder) || (user !== undefined && this.feeds.has(feedKey(user)));
    };
    const mayHoldAudio = ({ path, audio }: Folder) => audio.length > 0 || this.tree.barred.includes(path);
    const folders = [...spellings]
      .flatMap((name) => this.byName.get(name) ?? [])
      .filter((folder) => !isAnothers(folder) && this.withParts(folder).some(mayHoldAudio));
    // Two folders of one name are two podcasts, unless only a year tells them apart.
    const places = new Set(folders.map(({ path }) => path.replace(/\d+/g, '')));
    const isSole = places.size === 1 && names.every((name) => this.namesakes.get(name)?.length === 1);
    if (!isSole) return { subscription: undefined, own: [], shared: folders };
    // The feed's address has changed since the other tool last saw it.
    return { subscription: folders[0] && userOf(folders[0]), own: folders, shared: [] };
  }

  /** A folder with those under it that hold a year or a season. */
  private withParts(folder: Folder): Folder[] {
    const parts = (this.children.get(folder.path) ?? []).filter(
      (child) => PART_OF_A_PODCAST.test(nameOf(child.path)) && this.isNobodys(child),
    );
    return [folder, ...parts.flatMap((part) => this.withParts(part))];
  }

  /** A podcast may be called 1619. */
  private isNobodys(folder: Folder): boolean {
    return !this.namesakes.has(squash(nameOf(folder.path))) && !this.all.some((each) => isFolderOf(each, folder.path));
  }
}
