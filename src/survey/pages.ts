import { readDetails } from '../feed/details.js';
import type { Feed, Item, ItemDetails, Parse } from '../feed/feed.js';
import type { FeedWithDetails } from '../planner/contents.js';
import type { Job } from '../world/job.js';

/** One document of a feed. Most feeds have just one. */
export interface Page {
  feed: Feed;
  /** Each item's details, as a line for `readDetails`. */
  details(): Job<Buffer[]>;
  /** Lets go of what can be read again. */
  lighten?(): void;
}

export function pageInMemory({ feed, detailLines }: Pick<Parse, 'feed' | 'detailLines'>): Page {
  return {
    feed,
    // biome-ignore lint/correctness/useYield: a job with nothing to wait for
    *details() {
      return detailLines;
    },
  };
}

/**
 * The ways in which an item is known again on a later page, where it may stand as it was before a correction.
 * A guid is not enough, since publishers reuse them. `link` has no query, which a host may sign afresh for each page.
 */
function listingsOf({ guid, title, date, link, enclosures }: Item): string[] {
  const url = enclosures[0]?.url;
  const listings = guid
    ? [
        { guid, url },
        { guid, link, date },
        { guid, link, title },
        { guid, title, date },
      ]
    : [{ url, title, date }];
  return listings.map((listing) => JSON.stringify(listing));
}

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
    const isListed = (item: Item) => listingsOf(item).some((listing) => this.listed.has(listing));
    const repeats = new Set(this.count > 0 ? items.filter(isListed) : []);
    if (nextPage) for (const listing of items.flatMap(listingsOf)) this.listed.add(listing);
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

  /** An item's details are parsed each time that they are asked for, since most never are. */
  *withDetails(): Job<FeedWithDetails | undefined> {
    const byPage: Buffer[][] = [];
    for (const { page, isNew } of this.parts) {
      const all = yield* page.details();
      byPage.push(page.feed.items.flatMap((item, index) => (isNew(item) ? (all[index] ?? []) : [])));
    }
    const lines = byPage.flat();
    const at = (index: number): ItemDetails => {
      const line = lines[index];
      return line ? readDetails(line) : {};
    };
    const feed = this.join();
    return feed && { feed, details: { at } };
  }
}
