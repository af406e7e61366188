import type { Feed, Item, ItemDetails, ParsedFeed } from '../feed/feed.js';
import type { Job } from '../world/job.js';
import type { Page } from './feed-cache.js';

/** The query is left out, since a host may sign each page's URLs afresh. */
const listingOf = ({ guid, title, date, link, enclosures }: Item) =>
  JSON.stringify([guid ?? enclosures[0]?.url, title, date, link]);

/** The pages of one feed, joined. An item that is on two of them counts once. */
export class Pages {
  private readonly parts: { page: Page; isNew: (item: Item) => boolean }[] = [];
  private readonly listed = new Set<string>();

  get count(): number {
    return this.parts.length;
  }

  /** Returns whether to read on: some hosts answer every page number, with nothing or with the last page again. */
  add(page: Page): boolean {
    const { items, warnings, nextPage } = page.feed;
    const repeats = new Set(this.count > 0 ? items.filter((item) => this.listed.has(listingOf(item))) : []);
    if (nextPage) for (const item of items) this.listed.add(listingOf(item));
    this.parts.push({ page, isNew: (item) => !repeats.has(item) });
    return this.count === 1 || items.length > repeats.size || (items.length === 0 && warnings.length > 0);
  }

  join(): Feed | undefined {
    const first = this.parts[0]?.page.feed;
    const warnings = [...new Set(this.parts.flatMap(({ page }) => page.feed.warnings))];
    return (
      first && { ...first, warnings, items: this.parts.flatMap(({ page, isNew }) => page.feed.items.filter(isNew)) }
    );
  }

  *withDetails(): Job<ParsedFeed | undefined> {
    const details: ItemDetails[][] = [];
    for (const { page, isNew } of this.parts) {
      const all = yield* page.details();
      details.push(page.feed.items.flatMap((item, index) => (isNew(item) ? (all[index] ?? {}) : [])));
    }
    const feed = this.join();
    return feed && { feed, details: details.flat() };
  }
}
