import { stemOf } from '../../library/names.js';
import { knownStems } from '../../library/template.js';
import { count } from '../../text/quantity.js';
import type { Located } from '../episode.js';
import { hasWholeFeed, type PodcastInput } from '../input.js';
import { select } from '../stages/select.js';
import { deletedElsewhere, isUrlFetched } from './deleted.js';
import { Dropped, type DroppedSetting } from './dropped.js';
import { type Foreign, type ForeignFile, NOTHING_FOREIGN } from './foreign.js';
import { foreignFiles } from './in-library.js';
import { areSizesExact, type Inspect, isUnfinished } from './likeness.js';
import { bestOf, Matcher, type Stranger } from './match.js';
import { rejoinListed } from './rejoin.js';
import { heldFileOf, hidden, isNamedAfterSecret, nameToShow } from './shown.js';

export interface Adopted {
  episodes: Located[];
  /** The audio in the podcast's own folders that no episode takes. */
  unmatched: string[] | undefined;
}

/** Whether the library has had it before. It is then adopted only in place of a download. */
function wasHeld({ entry }: Located): boolean {
  return Boolean(entry?.audio || entry?.pruned);
}

/** Gives one podcast's episodes the files that another tool has of them. */
class Adoption {
  private readonly taken = new Map<Located, ForeignFile>();
  /** Files that are an episode, whether or not they are needed. */
  private readonly accounted = new Set<ForeignFile>();
  private readonly setting: DroppedSetting;
  private readonly passedOver = new Set<Located>();
  private unwanted: Set<Located> | undefined;
  private unfinished = 0;

  constructor(
    private readonly input: PodcastInput,
    private readonly foreign: Foreign,
    private readonly known: Located[],
  ) {
    const { podcast } = input;
    this.setting = {
      feedUrl: 'url' in podcast.feed ? podcast.feed.url : undefined,
      hide: (text, url) => hidden(text, [url], input),
      isFeedWhole: hasWholeFeed(input),
    };
  }

  run(): Adopted {
    const { input, foreign, known, setting, inspect, stemsFor } = this;
    const files = this.withoutAdopted();
    const { filesOf, strangers } = new Matcher(known, { ...foreign, files }, { ...setting, inspect, stemsFor }).match();
    for (const [episode, candidates] of filesOf) this.offer(episode, candidates);
    if (!input.podcast.adopt) return { episodes: this.withOurOwn(), unmatched: undefined };

    const free = known.filter((episode) => !filesOf.has(episode) && !episode.entry?.origin);
    const all = [...known, ...this.droppedAmong(strangers, free, areSizesExact(filesOf))];
    const left = files.filter((file) => !this.accounted.has(file));
    const deleted = deletedElsewhere({ episodes: all, free, left }, foreign, input, setting);
    if (this.unfinished > 0) input.warn(`Not adopting ${count(this.unfinished, 'unfinished download')}.`);
    const unmatched = left.filter(({ isInOwnFolder }) => isInOwnFolder).map((file) => nameToShow(file, input));
    return {
      episodes: this.withWanted([...new Set([...all, ...deleted])], deleted),
      unmatched: unmatched.length > 0 ? unmatched : undefined,
    };
  }

  private readonly inspect: Inspect = (file) => this.input.disk.inspect(file.path);

  private readonly stemsFor = ({ facts }: Located): string[] =>
    knownStems(this.input.podcast.template, this.input.name, facts);

  /** A file outside the library stays where it is, so the ledger has to say that it has been adopted. */
  private withoutAdopted(): ForeignFile[] {
    const byOrigin = new Map(this.known.map((episode) => [episode.entry?.origin, episode]));
    return this.foreign.files.filter((file) => {
      const episode = file.outside === undefined ? undefined : byOrigin.get(file.origin);
      if (episode && this.canTake(episode) && !this.isUnwanted(episode) && this.isFit(file))
        this.taken.set(episode, file);
      return !episode;
    });
  }

  private canTake(episode: Located): boolean {
    const { id, item, file, staysGone, isInTrash } = episode;
    const isDue = !wasHeld(episode) || item !== undefined || this.input.podcast.include.has(id);
    return !file && !staysGone && !isInTrash && isDue && !this.taken.has(episode);
  }

  /** Asked before any file is opened, since the files of unwanted episodes are met again on every run. */
  private isUnwanted(episode: Located): boolean {
    this.unwanted ??= this.unwantedAmong(this.known, this.known);
    return this.unwanted.has(episode);
  }

  /** Those that are to get no file, were the library as `trial` has it. An episode that is merely left out gets one. */
  private unwantedAmong(episodes: Located[], trial: Located[]): Set<Located> {
    const selected = select(trial, this.input);
    return new Set(
      episodes.filter((episode, at) => {
        const leftOut = selected[at]?.leftOut;
        return leftOut && (this.input.podcast.prune || leftOut === 'skip' || wasHeld(episode));
      }),
    );
  }

  private isFit(file: ForeignFile, episode?: Located): boolean {
    if (isNamedAfterSecret(file, this.input)) return false;
    const seen = this.inspect(file);
    // A file with one of our ids is an episode of some library already, or the user's copy of one.
    if (!seen?.container || (seen.tags.episodeId && file.outside === undefined)) return false;
    if (!isUnfinished(file, seen, episode)) return true;
    this.unfinished++;
    return false;
  }

  private offer(episode: Located, candidates: ForeignFile[]): void {
    if (this.input.podcast.adopt && this.canTake(episode) && this.isUnwanted(episode)) {
      this.passedOver.add(episode);
      for (const file of candidates) this.accounted.add(file);
      return;
    }
    const whole = this.canTake(episode) ? candidates.filter((file) => this.isFit(file, episode)) : [];
    const best = whole.find((file) => this.isInPlace(file, episode)) ?? bestOf(whole, episode);
    if (best) this.taken.set(episode, best);
    // Outside the library, a file that repeats what the library has is what the user expects to find.
    const heldSize = (best ?? episode.file)?.size;
    const isOwnDownload = (episode.file !== undefined || wasHeld(episode)) && !episode.entry?.origin;
    for (const file of candidates) {
      const isRepeat = file.outside !== undefined && (isOwnDownload || file.size === heldSize);
      if (file === best || isRepeat) this.accounted.add(file);
    }
  }

  private isInPlace({ path, outside }: ForeignFile, episode: Located): boolean {
    return outside === undefined && this.stemsFor(episode).includes(stemOf(path));
  }

  private droppedAmong(strangers: Stranger[], free: Located[], areSizesExact: boolean): Located[] {
    const { known } = this;
    if (strangers.length === 0) return [];
    const areUrlsStable = known.some((episode) => isUrlFetched(episode, this.foreign));
    const dropped = new Dropped(known, free, this.setting, { areUrlsStable, areSizesExact });
    const inside = strangers.map(({ file }) => file).filter(({ outside }) => outside === undefined);
    const insideByStem = new Map(inside.map((file) => [stemOf(file.path), file]));
    const added: Located[] = [];
    // With `tags` off, a lost ledger leaves our own copy of an outside file among the strangers.
    const outsideFirst = strangers.toSorted((a, b) => Number(!a.file.outside) - Number(!b.file.outside));
    for (const stranger of outsideFirst) {
      const { file } = stranger;
      const seen = this.accounted.has(file) ? undefined : this.inspect(file);
      const found = seen && this.isFit(file) && dropped.episodeOf(stranger, seen);
      if (!found) continue;
      const copies = this.stemsFor(found.episode).flatMap((stem) => insideByStem.get(stem) ?? []);
      this.offer(found.episode, [...new Set([file, ...copies.filter(({ size }) => size === file.size)])]);
      if (found.isNew) added.push(found.episode);
    }
    return added;
  }

  /**
   * With `adopt` off, takes only the files that we may have published untouched, and so with no id in them.
   * Our name for such a file shows which episode it is, but not that it is ours to remove.
   */
  private withOurOwn(): Located[] {
    const { podcast, layout, warn } = this.input;
    let offered = 0;
    const episodes = this.known.map((episode): Located => {
      const file = episode.entry?.pruned ? undefined : this.taken.get(episode);
      if (!file) return episode;
      if ((!podcast.tags || !this.inspect(file)?.canTag) && this.isInPlace(file, episode)) {
        return {
          ...episode,
          file: { path: file.path, size: file.size, condition: 'edited', layout, claim: 'unrecorded' },
        };
      }
      offered++;
      return episode;
    });
    if (offered > 0) {
      warn(`Could adopt ${count(offered, 'file')} already in the folder instead of downloading: set \`adopt: true\`.`);
    }
    return episodes;
  }

  /** Gives the episodes their files, but for those that would be pruned at once. */
  private withWanted(all: Located[], deleted: ReadonlySet<Located>): Located[] {
    const { podcast, warn } = this.input;
    const marked = all.map((episode) => {
      const file = this.taken.get(episode);
      if (file) return { ...episode, file: heldFileOf(file, this.input) };
      return deleted.has(episode) ? { ...episode, staysGone: true } : episode;
    });
    // The dropped episodes that have files now may push others beyond `latest`.
    const unwanted = this.taken.size > 0 ? this.unwantedAmong(all, marked) : new Set();
    const episodes = all.flatMap((episode, at) => {
      if (!this.taken.has(episode) || !unwanted.has(episode)) return marked[at] ?? [];
      this.passedOver.add(episode);
      return episode.item || episode.entry ? episode : [];
    });
    const passedOver = [...this.passedOver].filter(
      (episode) => !wasHeld(episode) && !podcast.skip.has(episode.id),
    ).length;
    if (passedOver > 0) warn(`Not adopting ${count(passedOver, 'file')} that \`prune\` would remove.`);
    return episodes;
  }
}

/** Takes over what another tool has: files for episodes, episodes that the feed has dropped, and deletions. */
export function adopt(located: Located[], input: PodcastInput): Adopted {
  const episodes = rejoinListed(located);
  const files = foreignFiles(episodes, input);
  if (!input.foreign && files.length === 0) return { episodes, unmatched: undefined };
  const foreign = { ...(input.foreign ?? NOTHING_FOREIGN), files };
  for (const warning of foreign.warnings) input.warn(warning);
  return new Adoption(input, foreign, episodes).run();
}
