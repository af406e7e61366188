import { groupBy } from '../collections.js';
import { type Entry, type EpisodeEntry, filesOf, type Ledger } from '../library/ledger.js';
import { fold, stemOf } from '../library/names.js';
import type { Show } from './draft.js';
import type { Evidence } from './evidence.js';
import type { Stray } from './strays.js';

/** Who has which name in the library, across podcasts. The indexes are built on demand; an idle run needs none. */
export class Owners {
  /** The podcasts being planned, by id. */
  readonly shows = new Map<string, Show>();
  /** Folded stems and paths that podcasts planned earlier have been given. */
  readonly promised = new Set<string>();
  /** Finished searches for strays. */
  readonly searches = new Map<string, Stray[]>();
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
