import { groupBy } from '../collections.js';
import type { Podcast } from '../config/config.js';
import { type Entry, type EpisodeEntry, filesOf, type Ledger } from '../library/ledger.js';
import { fold, stemOf } from '../library/names.js';
import type { Evidence, UnknownFile } from './evidence.js';

/** Who has which name in the library, across podcasts. The indexes are built on demand; an idle run needs none. */
export class Owners {
  /** The podcasts being planned, by id. */
  readonly planned = new Map<string, { podcast: Podcast; name: string; layout: string }>();
  /** Folded stems and paths that podcasts planned earlier have been given. */
  readonly promised = new Set<string>();
  /** Finished searches for unknown files: of single folders, and of the whole library. */
  readonly searches = new Map<string, UnknownFile[]>();
  tagged: Map<string, UnknownFile[]> | undefined;
  private byPath: Map<string, { entry: Entry; path: string }[]> | undefined;
  private byStem: Map<string, EpisodeEntry> | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly disk: Evidence,
    /** The ids that podcasts in the config have, or would get from their address. */
    readonly configuredIds: ReadonlySet<string>,
  ) {}

  /** A disk that ignores case or Unicode form may list our file under another spelling. */
  ofPath(path: string): Entry | undefined {
    this.byPath ??= groupBy(
      [...this.ledger.entries()].flatMap((entry) => filesOf(entry).map(([, record]) => ({ entry, path: record.path }))),
      (file) => fold(file.path),
    );
    return this.byPath.get(fold(path))?.find((file) => this.disk.isSameFile(file.path, path))?.entry;
  }

  ofStem(stem: string): EpisodeEntry | undefined {
    if (!this.byStem) {
      this.byStem = new Map();
      for (const entry of this.ledger.entries()) {
        if (entry.episode !== undefined && entry.audio) this.byStem.set(fold(stemOf(entry.audio.path)), entry);
      }
    }
    return this.byStem.get(fold(stem));
  }
}
