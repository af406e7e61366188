import { groupBy } from '../../collections.js';
import { stemOf } from '../../library/names.js';
import { isMediaName } from '../../media/formats.js';
import { isAudioName, keyOfFile, keysOfUrl, keyWithQuery } from '../../planner/adoption/names.js';

/** How a tool makes a file's name of its URL. */
export interface Naming {
  /** See `Foreign`. */
  appendsOnClash: boolean;
  /** A name starts with that of the last folder in the URL. */
  prefixesFolder: boolean;
  /** An extension that every file gets after its own. */
  suffix: string | undefined;
}

type Index = ReadonlyMap<string, readonly string[]>;

/** A name with no extension of audio counts whole, as in `play.php_id_7`. */
function keyOfWhole(name: string): string {
  return keyWithQuery(isMediaName(name) ? stemOf(name) : name);
}

/** The URLs that a tool has fetched, where only the names say which file each one became. */
export class UrlLog {
  private readonly finished: Index;
  private readonly failed: Index;

  constructor(
    readonly finishedUrls: string[],
    failedUrls: string[],
    readonly naming: Naming,
  ) {
    this.finished = this.indexOf(finishedUrls);
    this.failed = this.indexOf(failedUrls);
  }

  /** The finished downloads that got this name, oldest first. */
  urlsOf(name: string): readonly string[] {
    return this.find(this.finished, name);
  }

  hasOnlyFailed(name: string): boolean {
    return this.find(this.failed, name).length > 0 && this.urlsOf(name).length === 0;
  }

  private indexOf(urls: string[]): Index {
    const named = [...new Set(urls)].flatMap((url) => this.keysOf(url).map((key) => ({ key, url })));
    const groups = groupBy(named, ({ key }) => key);
    return new Map(Array.from(groups, ([key, group]) => [key, group.map(({ url }) => url)]));
  }

  /** podget takes all that follows the last slash, even one in the query. */
  private keysOf(url: string): string[] {
    const [folder = '', name = ''] = url.split('/').slice(-2);
    const prefixed = this.naming.prefixesFolder ? keysOfUrl(`http://host/${folder}_${name}`) : [];
    return [...new Set([...keysOfUrl(url), keyOfWhole(name), ...prefixed])].filter(Boolean);
  }

  private find(index: Index, written: string): readonly string[] {
    const { suffix } = this.naming;
    const name = suffix && written.endsWith(`.${suffix}`) ? stemOf(written) : written;
    const key = isAudioName(name) ? keyOfFile(name).key : keyOfWhole(name);
    return index.get(key) ?? [];
  }
}
