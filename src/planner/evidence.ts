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

export interface Question {
  about: keyof Answers;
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
 * the survey answers it and plans again. So the planner stays pure, and nothing is read that no decision needs.
 */
export class Evidence {
  private readonly answers: { [K in keyof Answers]: Map<string, Answers[K]> } = {
    list: new Map(),
    stat: new Map(),
    inspect: new Map(),
    checksum: new Map(),
  };
  private readonly questions = new Map<string, Question>();

  get isLacking(): boolean {
    return this.questions.size > 0;
  }

  takeQuestions(): Question[] {
    const questions = [...this.questions.values()];
    this.questions.clear();
    return questions;
  }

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
    return looksUntouched(record, info) || this.lookUp('checksum', record.path) === record.checksum;
  }

  private lookUp<K extends keyof Answers>(about: K, path: string): Answers[K] | undefined {
    const answer = this.answers[about].get(path);
    if (answer === undefined) this.questions.set(`${about} ${path}`, { about, path });
    return answer;
  }
}
