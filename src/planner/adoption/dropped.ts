import { groupBy } from '../../collections.js';
import { type Facts, timeOf } from '../../library/ledger.js';
import { nameOf, stemOf } from '../../library/names.js';
import { UNTITLED } from '../../library/titles.js';
import { LIMITS } from '../../limits.js';
import type { Inspection } from '../../media/media.js';
import { idOf } from '../../text/hash.js';
import { clip, oneLine } from '../../text/safe.js';
import { fileNameOf } from '../../text/url.js';
import { linkOf } from './by-record.js';
import type { ForeignEpisode } from './foreign.js';
import { type Known, resembles, statedSizes } from './likeness.js';
import type { Stranger } from './match.js';
import { dayOf, readDatedName, squash } from './names.js';

/** How far a publisher may have moved an episode's date. */
const REDATED_DAYS = 6;

export interface DroppedSetting {
  feedUrl: string | undefined;
  /** Takes the secrets out of a title. */
  hide: (text: string, url: string | undefined) => string;
  /** The whole feed was read, so an episode that is not in it has been dropped. */
  isFeedWhole: boolean;
}

/** The guid as the feed probably had it, before gPodder resolved it against the feed's address. */
function guidInFeed({ guid, url }: ForeignEpisode, feedUrl: string | undefined): string | undefined {
  const base = URL.parse('.', feedUrl)?.href;
  if (!guid || guid === url) return undefined;
  return base && guid.startsWith(base) && !/[/?]/.test(guid.slice(base.length)) ? guid.slice(base.length) : guid;
}

/** The episode that a record describes, under the id that the feed would have given it, where that can be told. */
export function episodeOfRecord(record: ForeignEpisode, { feedUrl, hide, isFeedWhole }: DroppedSetting): Known {
  const { url, title = '', date, seconds, bytes } = record;
  const guid = guidInFeed(record, feedUrl);
  const facts: Facts = {
    title: clip(hide(oneLine(title), url), LIMITS.titleChars) || UNTITLED,
    date,
    seconds: Math.round(seconds ?? 0) || undefined,
    link: url && linkOf(url),
    dropped: isFeedWhole || undefined,
  };
  const id = guid ? idOf('guid', guid) : idOf('adopted', url ?? '', title, date ?? '', String(bytes));
  return { id, facts };
}

/** What a file with no record says of itself. A name has lost its punctuation, which a tag may still have. */
function describe({ file, url }: Stranger, { tags, seconds }: Inspection): ForeignEpisode | undefined {
  const dated = readDatedName(stemOf(nameOf(file.outside ?? file.path)));
  const tagTitle = squash(tags.title ?? '') ? tags.title : undefined;
  const isFuller = dated && tagTitle && squash(tagTitle).startsWith(squash(dated.title));
  const title = (isFuller ? tagTitle : dated?.title) ?? tagTitle ?? (url && stemOf(fileNameOf(url)));
  const day = dated?.date ?? (dayOf(tags.date) === undefined ? undefined : tags.date?.slice(0, 10));
  return title ? { title, url, date: day && `${day}T00:00:00Z`, bytes: file.size, seconds } : undefined;
}

/** What the files that were matched show of the host. */
interface Habits {
  /** The tool's log has URLs that the feed still lists, so others have not merely moved. */
  areUrlsStable: boolean;
  /** A file of another size than the feed states is another episode. */
  areSizesExact: boolean;
}

/** Makes episodes of the files that the feed has dropped. */
export class Dropped {
  private readonly byId: Map<string, Known>;
  private readonly byRelease = new Map<string, Known>();
  private readonly freeByTitle: Map<string, Known[]>;
  private readonly freeByDay: Map<string, { day: number | undefined; episode: Known }[]>;

  /** `free` has the known episodes that no file of the other tool was found for. */
  constructor(
    known: Known[],
    private readonly free: Known[],
    private readonly setting: DroppedSetting,
    private readonly habits: Habits,
  ) {
    this.byId = new Map(known.map((episode) => [episode.id, episode]));
    const days = free.flatMap((episode) => {
      const { date } = episode.facts;
      const inUtc = date && new Date(timeOf(episode.facts)).toISOString();
      return [date, inUtc].map((each) => ({ day: dayOf(each), episode }));
    });
    this.freeByDay = groupBy(days, ({ day }) => String(day));
    this.freeByTitle = groupBy(free, ({ facts }) => squash(facts.title));
  }

  /** Nothing if the file does not say what it is, or may be a known episode under another title. */
  episodeOf(stranger: Stranger, seen: Inspection): { episode: Known; isNew: boolean } | undefined {
    const described = stranger.file.episode?.title
      ? episodeOfRecord(stranger.file.episode, this.setting)
      : this.withNoRecord(stranger, seen);
    if (!described) return undefined;
    const { facts } = described;
    const release = `${facts.title}\n${facts.date}\n${stranger.file.size}`;
    // The feed may have given its guid to another episode since.
    for (let id = described.id; ; id = idOf(id, release)) {
      const holder = this.byRelease.get(release) ?? this.byId.get(id);
      if (holder && !holder.item && holder.facts.title === facts.title) return { episode: holder, isNew: false };
      if (holder) continue;
      const episode = { id, facts };
      this.byId.set(id, episode);
      this.byRelease.set(release, episode);
      return { episode, isNew: true };
    }
  }

  private withNoRecord(stranger: Stranger, seen: Inspection): Known | undefined {
    const { file, url } = stranger;
    const described = this.setting.isFeedWhole ? describe(stranger, seen) : undefined;
    if (!described) return undefined;
    const { id, facts } = episodeOfRecord(described, this.setting);
    const isLoggedAsAnother = url !== undefined && this.habits.areUrlsStable;
    const isOfOtherSize = (other: Known) => {
      const sizes =
        this.habits.areSizesExact && squash(other.facts.title) !== squash(facts.title) ? statedSizes(other) : [];
      return sizes.length > 0 && !sizes.includes(file.size);
    };
    const mayBe = (other: Known) => other.id !== id && resembles(file, seen, other) && !isOfOtherSize(other);
    const isInDoubt = !isLoggedAsAnother && this.suspectsOf(facts).some(mayBe);
    return isInDoubt ? undefined : { id, facts: { ...facts, length: file.size } };
  }

  /** The free episodes that these facts do not rule out: those of that day, and one of that title whose date was corrected. */
  private suspectsOf({ title, date }: Facts): Known[] {
    const day = dayOf(date);
    if (day === undefined) return this.free;
    const namesakes = this.freeByTitle.get(squash(title)) ?? [];
    const isNear = ({ facts }: Known) => Math.abs((dayOf(facts.date) ?? day) - day) <= REDATED_DAYS;
    const redated = namesakes.length === 1 ? namesakes.filter(isNear) : [];
    return [...redated, ...(this.freeByDay.get(String(day)) ?? []).map(({ episode }) => episode)];
  }
}
