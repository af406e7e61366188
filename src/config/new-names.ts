import { fold, safeName } from '../library/names.js';
import { escapeVariables } from './scalars.js';

const folderKey = (name: string) => fold(safeName(name));

/** Names podcasts as they are added. Two with one name would share a folder; with no name, the second gets its own. */
export class NewNames {
  private readonly old: ReadonlySet<string>;
  private readonly given = new Set<string>();

  /** `oldNames` has what each podcast in the config is called. */
  constructor(oldNames: string[]) {
    this.old = new Set(oldNames.map(folderKey).filter(Boolean));
  }

  isOld(title: string): boolean {
    return this.old.has(folderKey(title));
  }

  /** The title as the config is to have it for `name`, unless another podcast has it. */
  take(title: string): string | undefined {
    const key = folderKey(title);
    if (!key || this.old.has(key) || this.given.has(key)) return undefined;
    this.given.add(key);
    return escapeVariables(title);
  }
}
