import type { Matches } from '../config/selection.js';
import { type FileHeaders, looksUntouched } from '../library/condition.js';
import type { FileRecord } from '../library/ledger.js';
import { fold, folderOf, nameOf } from '../library/names.js';
import type { FileInfo, FolderEntry } from '../world/protocol.js';

export interface Answers {
  list: Listing;
  stat: FileInfo | null;
  /** null for a file that cannot be read. */
  inspect: FileHeaders | null;
  checksum: string | null;
}

export type Question =
  { about: keyof Answers; path: string } | { about: 'titles'; patterns: RegExp[]; titles: string[] };

/** Planning that stops to have its questions answered. */
export type Planning<T> = Generator<Question[], T, void>;

/** A media file that the ledger does not know. */
export interface UnknownFile extends FileHeaders {
  path: string;
}

export class Listing {
  readonly entries = new Map<string, FolderEntry>();
  private folded: Map<string, FolderEntry[]> | undefined;

  constructor(entries: FolderEntry[]) {
    for (const entry of entries) this.entries.set(entry.name, entry);
  }

  /** The entries with this name before their last dot, ignoring case. */
  withStem(stem: string): FolderEntry[] {
    if (!this.folded) {
      this.folded = new Map();
      for (const entry of this.entries.values()) {
        const key = fold(entry.name.replace(/\.[^.]*$/, ''));
        this.folded.set(key, [...(this.folded.get(key) ?? []), entry]);
      }
    }
    return this.folded.get(fold(stem)) ?? [];
  }
}

const EMPTY = new Listing([]);

/**
 * What is known of the library's disk. Where the planner needs more, a question is noted;
 * the survey answers it, and that stage runs again. So the planner stays pure, and nothing is read that no decision needs.
 */
export class Evidence {
  private readonly answers: { [K in keyof Answers]: Map<string, Answers[K]> } = {
    list: new Map(),
    stat: new Map(),
    inspect: new Map(),
    checksum: new Map(),
  };
  private readonly questions = new Map<string, Question>();

  private readonly verdicts = new Map<RegExp[], Map<string, boolean>>();
  private readonly untriedTitles = new Map<RegExp[], Set<string>>();

  get isLacking(): boolean {
    return this.questions.size > 0 || this.untriedTitles.size > 0;
  }

  takeQuestions(): Question[] {
    const aboutTitles = Array.from(
      this.untriedTitles,
      ([patterns, titles]): Question => ({ about: 'titles', patterns, titles: [...titles] }),
    );
    const questions = [...this.questions.values(), ...aboutTitles];
    this.questions.clear();
    this.untriedTitles.clear();
    return questions;
  }

  learnTitles(patterns: RegExp[], verdicts: Map<string, boolean>): void {
    this.verdicts.set(patterns, new Map([...(this.verdicts.get(patterns) ?? []), ...verdicts]));
  }

  readonly matches: Matches = (patterns, title) => {
    const verdict = this.verdicts.get(patterns)?.get(title);
    if (verdict === undefined)
      this.untriedTitles.set(patterns, (this.untriedTitles.get(patterns) ?? new Set()).add(title));
    return verdict ?? true;
  };

  learn<K extends keyof Answers>(about: K, path: string, answer: Answers[K]): void {
    this.answers[about].set(path, answer);
  }

  folder(path: string): Listing {
    return this.lookUp('list', path) ?? EMPTY;
  }

  file(path: string): FileInfo | undefined {
    const listing = this.folder(folderOf(path));
    const name = nameOf(path);
    const listed = listing.entries.get(name);
    if (listed && listed.kind !== 'other') return listed;
    // Only the disk knows where a link leads, and whether another spelling is the same name to it.
    const isInDoubt =
      listed || listing.withStem(name.replace(/\.[^.]*$/, '')).some((entry) => fold(entry.name) === fold(name));
    return (isInDoubt && this.lookUp('stat', path)) || undefined;
  }

  /** For two spellings of one name. */
  isSameFile(path: string, otherPath: string): boolean {
    if (path === otherPath) return true;
    const [one, other] = [this.file(path), this.file(otherPath)];
    return one !== undefined && one.size === other?.size && one.modifiedMs === other.modifiedMs;
  }

  inspect(path: string): FileHeaders | undefined {
    return this.lookUp('inspect', path) ?? undefined;
  }

  /** Reads the content only where the size is right and the time is not. */
  isUnaltered(record: FileRecord): boolean {
    const info = this.file(record.path);
    if (!info || record.edited || info.size !== record.size) return false;
    return looksUntouched(record, info) || this.hasChecksum(record);
  }

  hasChecksum({ path, checksum }: FileRecord): boolean {
    return this.lookUp('checksum', path) === checksum;
  }

  private lookUp<K extends keyof Answers>(about: K, path: string): Answers[K] | undefined {
    const answer = this.answers[about].get(path);
    if (answer === undefined) this.questions.set(`${about} ${path}`, { about, path });
    return answer;
  }
}

/** Runs a stage until it has all the evidence that it asks for. What it made of too little is thrown away. */
export function* withEvidence<T>(disk: Evidence, stage: () => T): Planning<T> {
  for (;;) {
    if (disk.isLacking) yield disk.takeQuestions();
    const result = stage();
    if (!disk.isLacking) return result;
  }
}
