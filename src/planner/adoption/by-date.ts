import { groupBy } from '../../collections.js';
import { timeOf } from '../../library/ledger.js';
import type { Known } from './likeness.js';
import { type DatedName, dayOf, daysAround, squash } from './names.js';

/** Far enough to bridge a weekend. */
const NEARBY_DAYS = [-4, -3, -2, -1, 0, 1, 2, 3, 4];

/** Finds episodes by the date and title in a file's name. The tool may have dated it in another time zone than the feed's. */
export class Calendar<E extends Known> {
  private readonly byDay: Map<string, E[]>;
  private readonly byTitleAndDay: Map<string, E[]>;
  private readonly named: ReadonlySet<string>;
  private readonly isZoneUnknown: boolean;

  /** `names` are those in the podcast's own folders. `zoneOffsetsMs` are this machine's. */
  constructor(
    episodes: E[],
    names: DatedName[],
    private readonly zoneOffsetsMs: readonly number[],
  ) {
    this.byDay = groupBy(episodes, ({ facts }) => String(dayOf(facts.date)));
    this.byTitleAndDay = groupBy(episodes, ({ facts }) => `${dayOf(facts.date)} ${squash(facts.title)}`);
    this.named = new Set(names.map(({ day, title }) => `${day} ${squash(title)}`));
    this.isZoneUnknown = names.some((name) => {
      const [episode] = this.isRepeated(name) ? [] : this.near(name);
      return episode !== undefined && !this.isDatedAs(episode, name);
    });
  }

  /** Where a title comes daily, as a bulletin's does, a day more or less is another episode. */
  episodesOf(name: DatedName): E[] {
    const near = this.near(name);
    const isDayNeeded = near.length > 1 ? !this.isZoneUnknown : this.isRepeated(name);
    return isDayNeeded ? near.filter((episode) => this.isDatedAs(episode, name)) : near;
  }

  private near({ day, title, mayBeCut }: DatedName): E[] {
    const squashed = squash(title);
    return daysAround(day).flatMap((each) =>
      mayBeCut
        ? (this.byDay.get(String(each)) ?? []).filter(({ facts }) => squash(facts.title).startsWith(squashed))
        : (this.byTitleAndDay.get(`${each} ${squashed}`) ?? []),
    );
  }

  private isRepeated({ title, day }: DatedName): boolean {
    const squashed = squash(title);
    const keyOn = (distance: number) => `${day + distance} ${squashed}`;
    const isListedTwice = NEARBY_DAYS.filter((distance) => this.byTitleAndDay.has(keyOn(distance))).length > 1;
    return isListedTwice || NEARBY_DAYS.some((distance) => distance !== 0 && this.named.has(keyOn(distance)));
  }

  private isDatedAs({ facts }: E, { day, isLocal }: DatedName): boolean {
    const offsets = isLocal ? [0, ...this.zoneOffsetsMs] : [0];
    const dates = [facts.date, ...offsets.map((ms) => new Date(timeOf(facts) + ms).toISOString())];
    return dates.some((date) => dayOf(date) === day);
  }
}
