import { join } from 'node:path';
import { groupBy } from '../collections.js';
import { fold, inFolder, isLibraryPath } from '../library/names.js';
import { aliasOf, originOf } from '../library/origin.js';
import { isMediaName } from '../media/formats.js';
import { FETCHED, type Foreign, type ForeignFile } from '../planner/adoption/foreign.js';
import { ask, type Job } from '../world/job.js';
import type { FolderEntry } from '../world/protocol.js';
import { type Claim, FolderFinder, type Seeker } from './folders.js';
import { pathWithin } from './paths.js';
import { fetchedByArchive, fetchedByMetadata, readArchive, readEpisodeMetadata } from './tools/metadata.js';
import { isFolderOf, type RecordedEpisode, type Subscription, type ToolRecords } from './tools/tool.js';
import type { Folder, Tree } from './tree.js';

/** What the ledger and the config say, as far as it tells foreign files from ours. */
export interface Ours {
  /** With its links resolved, like the tree's root. */
  library: string;
  paths: ReadonlySet<string>;
  origins: ReadonlySet<string>;
  seekers: Seeker[];
}

/** One folder of audio with its tool's records, read once for all the podcasts that adopt from it. */
export class Source {
  private readonly finder: FolderFinder;
  private readonly fetchedUrls: ReadonlySet<string>;
  private readonly sharedFiles = new Map<Folder, ForeignFile[]>();
  private readonly archives = new Map<Folder, string[]>();

  constructor(
    private readonly tree: Tree,
    private readonly records: ToolRecords,
    private readonly ours: Ours,
  ) {
    const { subscriptions, log } = records;
    this.finder = new FolderFinder(tree, subscriptions, ours.seekers, (folder) => this.inLibrary(folder));
    this.fetchedUrls = new Set(log?.finishedUrls.map(FETCHED.url));
  }

  /** `adopters` has all that use this source; `isPlanned` picks those to read for. */
  *read(adopters: Seeker[], isPlanned: (seeker: Seeker) => boolean): Job<Map<Seeker, Foreign>> {
    const claims = new Map(adopters.map((seeker) => [seeker, this.finder.claimOf(seeker)]));
    const owned = new Set([...claims.values()].flatMap(({ own }) => own));
    const unowned = this.tree.folders.filter((folder) => !owned.has(folder));
    // With a plain `adopt: true` for some podcasts only, the rest of the library is no business of theirs.
    const isWhole =
      adopters.every(isPlanned) && (adopters[0]?.podcast.adoptFrom || adopters.length === this.ours.seekers.length);
    const elsewhere = (yield* this.filesOfShared(isWhole ? unowned : [])).filter(
      ({ origin }) => !this.ours.origins.has(origin),
    );

    const strays = yield* this.straysIn(unowned, claims.values());
    const zoneOffsetsMs = yield* ask('zoneOffsets');

    const found = new Map<Seeker, Foreign>();
    for (const [seeker, claim] of claims) {
      if (!isPlanned(seeker)) continue;
      const searchesAll = seeker.podcast.adoptFrom !== undefined && !claim.subscription;
      const files = searchesAll
        ? yield* this.filesOfShared(unowned)
        : [...(yield* this.filesOfShared(claim.shared)), ...strays];
      const own: ForeignFile[][] = [];
      for (const folder of claim.own) own.push(yield* this.filesIn(folder, true, claim.subscription));
      found.set(seeker, {
        files: [...own.flat(), ...files],
        elsewhere,
        deleted: claim.subscription?.episodes?.filter(({ state }) => state === 'deleted') ?? [],
        fetched: this.records.log ? this.fetchedUrls : yield* this.fetchedBy(seeker, claim),
        appendsOnClash: this.records.log?.naming.appendsOnClash ?? false,
        zoneOffsetsMs,
        warnings: [],
        error: this.errorOf(seeker, claim),
      });
    }
    return found;
  }

  /** Logged downloads in folders that the tool no longer uses, as after a change of a podcast's category or name. */
  private *straysIn(unowned: Folder[], claims: Iterable<Claim>): Job<ForeignFile[]> {
    const { log, subscriptions } = this.records;
    if (!log) return [];
    const shared = new Set([...claims].flatMap((claim) => claim.shared));
    const isUnused = (folder: Folder) =>
      !shared.has(folder) && !subscriptions.some((each) => isFolderOf(each, folder.path));
    return (yield* this.filesOfShared(unowned.filter(isUnused))).filter(({ loggedUrls }) => loggedUrls?.length);
  }

  private inLibrary({ path }: Folder): string | undefined {
    return pathWithin(this.ours.library, join(this.tree.root, path));
  }

  /** Going on without a folder that the tool has filled would download all of it again. */
  private errorOf(seeker: Seeker, claim: Claim): string | undefined {
    const barred = claim.own.find(({ path }) => this.tree.barred.includes(path));
    if (barred) return `${barred.path} cannot be read. Give this user access to it, or remove \`adopt\`.`;
    const link = seeker.podcast.adoptFrom && claim.own.length === 0 ? this.finder.linkOf(seeker, claim) : undefined;
    return (
      link && `${link} is a link, which is not followed. Set this podcast's \`adopt\` to the folder that it leads to.`
    );
  }

  private *fetchedBy({ podcast: { feed } }: Seeker, { own }: Claim): Job<Set<string>> {
    const fetched = own.flatMap(fetchedByMetadata);
    if (!('url' in feed)) return new Set(fetched);
    const archived: string[][] = [];
    for (const folder of new Set([...this.tree.folders.slice(0, 1), ...own])) {
      const keys = this.archives.get(folder) ?? (yield* readArchive(this.tree, folder));
      this.archives.set(folder, keys);
      archived.push(fetchedByArchive(keys, feed.url));
    }
    return new Set([...fetched, ...archived.flat()]);
  }

  private *filesOfShared(folders: Folder[]): Job<ForeignFile[]> {
    for (const folder of folders) {
      if (!this.sharedFiles.has(folder)) this.sharedFiles.set(folder, yield* this.filesIn(folder, false, undefined));
    }
    return folders.flatMap((folder) => this.sharedFiles.get(folder) ?? []);
  }

  private *filesIn(folder: Folder, isInOwnFolder: boolean, subscription: Subscription | undefined): Job<ForeignFile[]> {
    const { tree, ours } = this;
    const inLibrary = this.inLibrary(folder);
    const episodes = subscription && isFolderOf(subscription, folder.path) ? subscription.episodes : [];
    const recorded = groupBy(episodes ?? [], ({ fileName = '' }) => fileName.normalize('NFC'));
    const files: ForeignFile[] = [];
    for (const entry of folder.audio) {
      const { name, size } = entry;
      const from = inFolder(inLibrary ?? folder.path, name);
      if (inLibrary !== undefined && ours.paths.has(fold(from))) continue;
      const outside = inLibrary === undefined ? from : undefined;
      const origin = originOf(from, size);
      const file: ForeignFile = { path: outside ? join(tree.root, from) : from, outside, size, origin, isInOwnFolder };
      file.loggedUrls = this.records.log?.urlsOf(name);
      files.push(file);
      if (ours.origins.has(origin)) continue;

      const records = recorded.get(name.normalize('NFC')) ?? [];
      const [record, rival] = records.filter(({ state }) => state === 'downloaded');
      file.episode = record ?? (yield* readEpisodeMetadata(tree, folder, name));
      const canBeNamed = outside ? isLibraryPath(aliasOf(from)) : isLibraryPath(from) && isMediaName(name);
      file.isUnusable = rival !== undefined || !canBeNamed || this.isUnfinished(folder, entry, records);
    }
    return files;
  }

  private isUnfinished({ entries }: Folder, { name, kind, size }: FolderEntry, records: RecordedEpisode[]): boolean {
    if (kind !== 'file' || size === 0 || entries.has(`${name}.partial`)) return true;
    if (records.length > 0) return records.every(({ state }) => state !== 'downloaded');
    return this.records.log?.hasOnlyFailed(name) ?? false;
  }
}
