import { hash } from 'node:crypto';
import { detached } from '../text/detached.js';
import { checksumOf, idOf } from '../text/hash.js';
import { count } from '../text/quantity.js';
import { withoutQuery } from '../text/url.js';
import { DetailLines } from './details.js';
import type { XmlElement } from './element.js';
import type { EarlierParse, Item } from './feed.js';
import { type Flaw, type ItemContext, readItem } from './item.js';

const FLAWS: Record<Flaw, string> = {
  'no-enclosure': 'Skipped, with no audio or video',
  'bad-enclosure': 'Skipped, with no http(s) enclosure URL',
  stream: 'Skipped, with only a stream (HLS or the like) and no file to save',
  torrent: 'Skipped, with only a torrent',
  excerpt: 'Skipped, with only a sample or a companion track',
  parts: 'Only one part is fetched, and the other parts are left out, of an item with several recordings',
  'no-date': 'Named and sorted as undated, with no date in the feed',
  'bad-date': 'Named and sorted as undated, with an unreadable or ambiguous date',
  'partial-date': 'Took UTC, midnight or the 1st for a date with no known zone, time or day',
};

export const ITEM_NAMES = ['item', 'atom:entry', 'entry'];

// A mark is a digest of an item's bytes and their setting, then the flaw in its date, if any.
const DIGEST_CHARS = 24;
const SETTING_CHARS = 8;

const NO_DETAILS = new DetailLines().add({});

const isFlaw = (text: string): text is Flaw => Object.hasOwn(FLAWS, text);

/** Gathers a feed's items, and takes those whose bytes have not changed from an earlier parse. */
export class Items {
  readonly items: Item[] = [];
  readonly detailLines: Buffer[] = [];
  readonly marks: string[] = [];
  readonly reused: (number | undefined)[] = [];
  private readonly flawed = new Map<Flaw, { firstTitle: string; items: number }>();
  private readonly earlierIndexes = new Map<string, number>();
  private readonly lines = new DetailLines();
  private readonly setting: string;

  /** `setting` is whatever else, beside the context, decides how an item's bytes read. */
  constructor(
    readonly context: ItemContext,
    setting = '',
    private readonly earlier?: EarlierParse,
  ) {
    // A host may sign the feed's address afresh each time, and no relative URL takes over its query.
    const lasting = { ...context, base: withoutQuery(context.base ?? '') };
    this.setting = idOf(setting, JSON.stringify(lasting)).slice(0, SETTING_CHARS);
    for (const [index, mark] of earlier?.marks.entries() ?? [])
      this.earlierIndexes.set(mark.slice(0, DIGEST_CHARS), index);
  }

  get warnings(): string[] {
    return Array.from(this.flawed, ([flaw, { firstTitle, items }]) => {
      const others = items > 1 ? ` and ${count(items - 1, 'more item')}` : '';
      return `${FLAWS[flaw]}: "${firstTitle}"${others}.`;
    });
  }

  /** Adds the item that these bytes were the last time, if there is one. */
  recalls(bytes: Buffer): boolean {
    const index = this.earlierIndexes.size > 0 ? this.earlierIndexes.get(this.digestOf(bytes)) : undefined;
    if (index === undefined) return false;
    const [item, mark] = [this.earlier?.items[index], this.earlier?.marks[index]];
    if (!item || !mark) return false;
    const flaw = mark.slice(DIGEST_CHARS);
    if (isFlaw(flaw)) this.note(flaw, item.title);
    // A feed may list the same bytes twice, and those are still two items.
    this.add({ ...item }, NO_DETAILS, mark, index);
    return true;
  }

  read(element: XmlElement, bytes?: Buffer): void {
    if (!ITEM_NAMES.includes(element.name)) return;
    const { title, flaw, item, details = {} } = readItem(element, this.context);
    if (flaw) this.note(flaw, title);
    if (!item) return;
    const line = this.lines.add(details);
    item.detailsSum = checksumOf(line);
    this.add(detached(item), line, bytes ? this.digestOf(bytes) + (flaw ?? '') : '', undefined);
  }

  private digestOf(bytes: Buffer): string {
    return this.setting + hash('sha1', bytes, 'base64url').slice(0, DIGEST_CHARS - SETTING_CHARS);
  }

  private add(item: Item, detailLine: Buffer, mark: string, earlierIndex: number | undefined): void {
    this.items.push(item);
    this.detailLines.push(detailLine);
    this.marks.push(mark);
    this.reused.push(earlierIndex);
    if (item.parts) this.note('parts', item.title);
  }

  private note(flaw: Flaw, title: string): void {
    const tally = this.flawed.get(flaw) ?? { firstTitle: title, items: 0 };
    tally.items++;
    this.flawed.set(flaw, tally);
  }
}
