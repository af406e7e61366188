import { type Entry, type EpisodeEntry, filesOf, type Ledger } from '../library/ledger.js';
import { fold, stemOf } from '../library/names.js';
import type { Show } from './draft.js';
import type { Stray } from './strays.js';

/** Who has which name in the library, across podcasts. The indexes are built on demand; an idle run needs none. */
export class Owners {
  /** The podcasts being planned, by id. */
  readonly shows = new Map<string, Show>();
  /** Folded stems and paths that podcasts planned earlier have been given. */
  readonly promised = new Set<string>();
  /** Finished searches for strays. */
  readonly searches = new Map<string, Stray[]>();
  private byPath: Map<string, Entry> | undefined;
  private byStem: Map<string, EpisodeEntry> | undefined;

  constructor(
    private readonly ledger: Ledger,
    /** The ids that podcasts in the config have, or would get from their address. */
    readonly configuredIds: ReadonlySet<string>,
  ) {}

  ofPath(path: string): Entry | undefined {
    if (!this.byPath) {
      this.byPath = new Map();
      for (const entry of this.ledger.entries())
        for (const [, record] of filesOf(entry)) this.byPath.set(record.path, entry);
    }
    return this.byPath.get(path) ?? this.byPath.get(path.normalize('NFC'));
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
