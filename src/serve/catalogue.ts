import { join } from 'node:path';
import { Failed } from '../failure/failure.js';
import { LEDGER_FILE } from '../library/layout.js';
import type { Ledger, PodcastEntry } from '../library/ledger.js';
import { loadLedger } from '../store/ledger.js';
import { compareText, oneLine } from '../text/safe.js';
import type { Driver } from '../world/driver.js';
import { type Episode, foldersOf, type Listing, listPodcast, locateEpisode, stampOfFolders } from './listing.js';
import { infoOf, Locator, stampOf } from './locate.js';

/** A file rewritten in place does not show in its folder's time, so a listing is not trusted for longer than this. */
const LISTING_LIFE_MS = 60_000;
/** A ledger that takes longer than this to read is not read again for every line that a sync adds. */
const SLOW_READ_MS = 200;
const REST_PER_READ = 5;
/** Some mounts make inode numbers up, and never give the same one twice. */
const MOST_READS = 3;

interface KeptListing {
  folders: string[];
  stamp: string;
  madeAtMs: number;
  listing: Promise<Listing>;
}

/** The library as one reading of the ledger has it. */
export class Snapshot {
  private readonly kept = new Map<string, KeptListing>();

  constructor(
    readonly library: string,
    readonly ledger: Ledger,
    private readonly notice: (listing: Listing) => void,
  ) {}

  episode(podcastId: string, episodeId: string): Episode | undefined {
    const podcast = this.ledger.podcasts.get(podcastId);
    const entry = this.ledger.episodesOf(podcastId).get(episodeId);
    return podcast && entry && locateEpisode(new Locator(this.library), podcast, entry);
  }

  listing(podcast: PodcastEntry): Promise<Listing> {
    const { library, ledger } = this;
    const kept = this.kept.get(podcast.podcast);
    const folders = kept?.folders ?? foldersOf(ledger, podcast.podcast);
    const stamp = stampOfFolders(library, folders);
    if (kept?.stamp === stamp && performance.now() - kept.madeAtMs < LISTING_LIFE_MS) return kept.listing;
    const listing = listPodcast(library, ledger, podcast).then((made) => {
      this.notice(made);
      return made;
    });
    this.kept.set(podcast.podcast, { folders, stamp, madeAtMs: performance.now(), listing });
    return listing;
  }

  /** Every podcast, by name. */
  async listings(): Promise<Listing[]> {
    const podcasts = [...this.ledger.podcasts.values()];
    podcasts.sort((a, b) => compareText(a.name.toLowerCase(), b.name.toLowerCase()));
    const listings: Listing[] = [];
    for (const podcast of podcasts) listings.push(await this.listing(podcast));
    return listings;
  }
}

/** Follows the ledger while other processes write it. It takes no lock: a ledger is readable at any moment. */
export class Catalogue {
  private stamp: string | undefined;
  private reading: Promise<Snapshot> | undefined;
  private restsUntilMs = 0;
  private hadLedger = false;
  /** The podcasts whose links have had their warning. */
  private readonly warned = new Set<string>();

  constructor(
    private readonly driver: Driver,
    private readonly library: string,
    private readonly warn: (message: string) => void,
  ) {}

  async snapshot(): Promise<Snapshot> {
    // One reading at a time. That under way may have begun before a change, so the stamp is taken after it.
    await this.reading?.catch(() => {});
    const path = join(this.library, LEDGER_FILE);
    const stamp = stampOf(path);
    // Empty feeds would make some apps delete what they have downloaded.
    if (stamp === '' && this.hadLedger) throw new Failed({ kind: 'disk-gone', path });
    this.hadLedger = stamp !== '';
    if (!this.reading || (stamp !== this.stamp && performance.now() >= this.restsUntilMs)) {
      this.stamp = stamp;
      this.reading = this.read(path);
    }
    return this.reading;
  }

  private async read(path: string): Promise<Snapshot> {
    const startMs = performance.now();
    try {
      const ledger = await this.readUnmixed(path);
      const tookMs = performance.now() - startMs;
      this.restsUntilMs = tookMs > SLOW_READ_MS ? performance.now() + tookMs * REST_PER_READ : 0;
      return new Snapshot(this.library, ledger, (listing) => this.warnOfLink(listing));
    } catch (error) {
      this.stamp = undefined;
      throw error;
    }
  }

  private warnOfLink({ podcast, behindLink }: Listing): void {
    if (!behindLink || this.warned.has(podcast.podcast)) return;
    this.warned.add(podcast.podcast);
    this.warn(
      `${oneLine(behindLink)} is not served, since a symbolic link leads out of the library or to another file. ` +
        'Move the files into the library, or mount their folder there.',
    );
  }

  /** A sync may put a shorter ledger in place while this one is read in parts. A mix of the two lacks episodes. */
  private async readUnmixed(path: string): Promise<Ledger> {
    for (let tries = 1; ; tries++) {
      const before = infoOf(path)?.ino;
      const { ledger } = await this.driver.run(loadLedger(this.library));
      if (infoOf(path)?.ino === before || tries === MOST_READS) return ledger;
    }
  }
}
