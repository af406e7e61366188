import { type Failed, refuse } from '../failure/failure.js';
import { view } from '../text/bytes.js';
import { encodeAs, unicodeFormOf } from '../text/unicode.js';
import { saveUserFile } from '../world/files.js';
import type { Job } from '../world/job.js';
import type { Environment } from '../world/protocol.js';
import type { Config } from './config.js';
import { addEntries, type NewEntry, removeEntry, withPodcastList } from './edit.js';
import { differsOnlyAt, heirsOf, type KeyPath, setKey } from './edit-key.js';
import { addToList, dropFromList, type Listed } from './edit-list.js';
import { locateConfig, readConfigFile } from './locate.js';
import { type ConfigFile, parseConfig } from './parse.js';
import type { Value } from './splice.js';
import { STARTER_CONFIG } from './starter.js';

/** A config being changed. Each change is read back before it counts, and nothing is written before `save`. */
export class ConfigEditor {
  config: Config;

  private constructor(
    private file: ConfigFile,
    private readonly original: Uint8Array | undefined,
    private readonly environment: Environment,
  ) {
    this.file = { ...file, text: withPodcastList(file) };
    this.config = parseConfig(this.file, environment, { allowUnset: true });
  }

  static *open(
    environment: Environment,
    chosen: string | undefined,
    { create }: { create: boolean },
  ): Job<ConfigEditor> {
    const place = yield* locateConfig(environment, chosen);
    if (!place.exists && create) return new ConfigEditor({ ...place, text: STARTER_CONFIG }, undefined, environment);
    const file = yield* readConfigFile(place, environment);
    return new ConfigEditor(file, file.bytes, environment);
  }

  /** Whether `save` creates the file. */
  get isNew(): boolean {
    return this.original === undefined;
  }

  get text(): string {
    return this.file.text;
  }

  get name(): string {
    return this.file.name;
  }

  add(entries: NewEntry[]): void {
    this.change(addEntries(this.file, entries), [...this.addresses, ...entries.map(({ url }) => url)]);
  }

  /** Sets a key of the podcast at this index, of `defaults` or of the top level. Text is written as given: see `escapeVariables`. */
  set(where: number | 'defaults' | 'top', key: string, value: Value): void {
    const path = typeof where === 'number' ? ['podcasts', where, key] : where === 'top' ? [key] : [where, key];
    this.changeAt(path, setKey(this.file, path, value));
  }

  /** Puts episodes on a podcast's `include` or `skip`, and takes them off the other. */
  choose(index: number, key: 'include' | 'skip', episodes: Listed[]): void {
    const other = key === 'skip' ? 'include' : 'skip';
    const idsOn = (list: typeof key) => [...(this.config.podcasts[index]?.[list] ?? [])];
    const otherPath = ['podcasts', index, other];
    for (const { id } of episodes) {
      if (!idsOn(other).includes(id)) continue;
      this.detachHeirs(index, other);
      this.changeAt(otherPath, dropFromList(this.file, otherPath, idsOn(other), id));
    }
    const path = ['podcasts', index, key];
    const added = episodes.filter(({ id }) => !idsOn(key).includes(id));
    if (added.length > 0) {
      this.detachHeirs(index, key);
      this.changeAt(path, addToList(this.file, path, idsOn(key), added));
    }
    if (episodes.some(({ id }) => idsOn(other).includes(id) || !idsOn(key).includes(id))) throw this.tooUnusual();
  }

  remove(index: number): void {
    try {
      this.change(removeEntry(this.file, index), this.addresses.toSpliced(index, 1));
    } catch {
      // The file was valid, so the entry held something that others need, such as an anchor.
      throw this.tooUnusual();
    }
  }

  /** Writes it in the encoding that it had, unless somebody else changed it meanwhile. */
  *save(): Job<void> {
    const { file, original = new Uint8Array(), environment } = this;
    const place = yield* locateConfig(environment, file.path);
    const current = place.exists ? (yield* readConfigFile(place, environment)).bytes : new Uint8Array();
    if (!view(current).equals(original))
      throw refuse(`${file.name} was changed meanwhile, and is left as it is`, 'Run the command again.');
    const form = unicodeFormOf(original);
    const mark = encodeAs('\ufeff', form);
    const hasMark = view(original).subarray(0, mark.length).equals(mark);
    yield* saveUserFile(file.path, encodeAs((hasMark ? '\ufeff' : '') + file.text, form));
  }

  private get addresses(): string[] {
    return this.config.podcasts.map(({ written }) => written);
  }

  /** A podcast that merges this one in with `<<` gets a list of its own, so that an edit does not reach it. */
  private detachHeirs(index: number, key: 'include' | 'skip'): void {
    for (const heir of heirsOf(this.file, index, key)) {
      this.detachHeirs(heir, key);
      this.set(heir, key, [...(this.config.podcasts[heir]?.[key] ?? [])]);
    }
  }

  private change(text: string, expectedAddresses: string[]): void {
    this.file = { ...this.file, text };
    this.config = parseConfig(this.file, this.environment, { allowUnset: true });
    if (this.addresses.join('\n') !== expectedAddresses.join('\n')) throw this.tooUnusual();
  }

  /** Takes the text only if it differs from the old in this one value. An anchor could carry the edit further. */
  private changeAt(path: KeyPath, text: string | undefined): void {
    if (text === undefined) throw this.tooUnusual();
    const file = { ...this.file, text };
    if (!differsOnlyAt(this.file, file, path)) throw this.tooUnusual();
    this.config = parseConfig(file, this.environment, { allowUnset: true });
    this.file = file;
  }

  private tooUnusual(): Failed {
    return refuse(
      `The layout of ${this.name} is too unusual to edit safely, so it is left as it is`,
      'Edit the file by hand.',
    );
  }
}
