import { groupBy, oneToOne } from '../collections.js';
import { chooseEnclosure } from '../feed/enclosures.js';
import { timeOf } from '../library/ledger.js';
import { folderOf, inFolder, nameOf, safeName, stemOf } from '../library/names.js';
import { podcastFolder, renderStem } from '../library/template.js';
import { count } from '../text/quantity.js';
import { decodeEscapes, fileNameOf } from '../text/url.js';
import type { Draft, Scene, Show } from './draft.js';
import { type Stray, straysUnder } from './strays.js';

const DAY_MS = 86_400_000;
/** A name this long may have been cut by the tool that wrote it. */
const CUT_NAME_BYTES = 100;
/** Ads change an episode's size a little. A file much smaller than the feed says is an unfinished download. */
const MIN_SHARE_OF_SIZE = 0.8;

/** Each tool replaces punctuation in its own way, so only letters and digits are compared. */
function squash(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** With no date to confirm it, "ep-1-2" must not pass for "ep-12". */
function urlName(name: string): string {
  return squash(stemOf(name).replace(/(?<=\d)[^\p{L}\p{N}]+(?=\d)/gu, 'x'));
}

function sizeInFeed({ item }: Draft, show: Show): number | undefined {
  return item && chooseEnclosure(item.enclosures, show.podcast.prefer).bytes;
}

function narrow(drafts: Draft[], test: (draft: Draft) => boolean): Draft[] {
  const passing = drafts.filter(test);
  return passing.length > 0 ? passing : drafts;
}

class Matcher {
  private readonly byDay: Map<string, Draft[]>;
  private readonly byUrl: Map<string, [string, Draft][]>;
  readonly byOwnStem: Map<string, Draft[]>;

  constructor(
    drafts: Draft[],
    private readonly show: Show,
  ) {
    this.byDay = groupBy(drafts, ({ facts }) => String(Date.parse(facts.date?.slice(0, 10) ?? '')));
    const urlNames = drafts.flatMap((draft) =>
      (draft.item?.enclosures ?? []).map(({ url }): [string, Draft] => [urlName(fileNameOf(url)), draft]),
    );
    this.byUrl = groupBy(urlNames, ([name]) => name);
    this.byOwnStem = groupBy(drafts, ({ facts }) => renderStem(show.podcast.template, show.name, facts));
  }

  /** The episodes that a file could be. */
  candidates({ path, size }: Stray): Draft[] {
    const name = nameOf(path);
    const byUrl = (this.byUrl.get(urlName(decodeEscapes(name)) || '/') ?? []).map(([, draft]) => draft);
    const dated = this.byDateAndTitle(name);
    const inItsFolder = [...dated, ...byUrl].filter((draft) =>
      this.isItsFolder(folderOf(path), draft, dated.includes(draft) || sizeInFeed(draft, this.show) === size),
    );
    const all = [...new Set([...inItsFolder, ...(this.byOwnStem.get(stemOf(path)) ?? [])])];
    const hasItsSize = all.filter((draft) => sizeInFeed(draft, this.show) === size);
    return hasItsSize.length === 1 ? hasItsSize : all;
  }

  /** In a folder that podcasts share, a name such as `episode1.mp3` is too weak a match. */
  private isItsFolder(folder: string, { facts }: Draft, isStrongMatch: boolean): boolean {
    const {
      podcast: { template },
      name,
    } = this.show;
    const home = podcastFolder(template, name);
    if (folder === (home.isOwn ? home.folder : inFolder(home.folder, safeName(name)))) return true;
    return (
      folder === folderOf(renderStem(template, name, facts)) &&
      (isStrongMatch || folderOf(template).includes('{podcast}'))
    );
  }

  private byDateAndTitle(name: string): Draft[] {
    const [, year, month, day, rest = ''] = /^(\d{4})-?(\d\d)-?(\d\d)(.*)$/s.exec(stemOf(name)) ?? [];
    const dayMs = Date.parse(`${year}-${month}-${day}`);
    const title = squash(rest);
    if (!title || Number.isNaN(dayMs)) return [];
    const mayBeCut = Buffer.byteLength(name) >= CUT_NAME_BYTES;
    const near = [-DAY_MS, 0, DAY_MS]
      .flatMap((offset) => this.byDay.get(String(dayMs + offset)) ?? [])
      .filter(({ facts }) => (mayBeCut ? squash(facts.title).startsWith(title) : squash(facts.title) === title));
    // The very day wins over its neighbours, unless the tool's time zone could have shifted it.
    const isUnshifted = near.every(
      ({ facts }) => new Date(timeOf(facts)).toISOString().slice(0, 10) === facts.date?.slice(0, 10),
    );
    return isUnshifted ? narrow(near, ({ facts }) => facts.date?.slice(0, 10) === `${year}-${month}-${day}`) : near;
  }
}

/** Matches other tools' files to wanted episodes by name. Returns warnings. */
export function adoptByName(drafts: Draft[], show: Show, scene: Scene): string[] {
  const { podcast } = show;
  const files = straysUnder(podcastFolder(podcast.template, show.name).folder, scene).filter(
    ({ tags, container, isCut, path }) => !tags.episodeId && container && !isCut && !scene.owners.promised.has(path),
  );
  if (files.length === 0) return [];
  const matcher = new Matcher(drafts, show);
  const pairs = oneToOne(
    files.flatMap((file) => matcher.candidates(file).map((draft): [Stray, Draft] => [file, draft])),
  );
  let [offered, unfinished] = [0, 0];
  for (const [file, draft] of pairs.filter(([, { fetches, holding }]) => fetches && !holding)) {
    const { path, size, canTag } = file;
    const expectedSize = sizeInFeed(draft, show);
    // What we publish untouched carries no id. Our own name for it shows that it is the episode, but not that it is ours.
    const isOurs = !podcast.adopt && (!podcast.tags || !canTag) && matcher.byOwnStem.get(stemOf(path))?.includes(draft);
    if (size < (expectedSize ?? 0) * MIN_SHARE_OF_SIZE) unfinished++;
    else if (!isOurs && !podcast.adopt) offered++;
    else {
      draft.holding = {
        path,
        size,
        condition: isOurs ? 'edited' : 'whole',
        layout: isOurs ? show.layout : undefined,
        claim: isOurs ? 'unrecorded' : 'adoptable',
      };
      draft.fetches = false;
    }
  }
  return [
    offered > 0
      ? `Could adopt ${count(offered, 'file')} already in the folder instead of downloading: set \`adopt: true\`.`
      : '',
    unfinished > 0 && podcast.adopt ? `Not adopting ${count(unfinished, 'file')} far smaller than the feed says.` : '',
  ].filter(Boolean);
}
