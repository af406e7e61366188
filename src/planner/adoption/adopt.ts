import { groupBy, oneToOne } from '../../collections.js';
import { chooseEnclosure } from '../../feed/enclosures.js';
import { timeOf } from '../../library/ledger.js';
import { folderOf, inFolder, nameOf, safeName, stemOf } from '../../library/names.js';
import { podcastFolder, renderStem } from '../../library/template.js';
import { count } from '../../text/quantity.js';
import { decodeEscapes, fileNameOf } from '../../text/url.js';
import type { HeldFile, Located } from '../episode.js';
import type { UnknownFile } from '../evidence.js';
import { mayHaveLostEntries, type PodcastInput } from '../input.js';
import { unknownFilesUnder } from '../unknown-files.js';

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

function sizeInFeed({ item }: Located, input: PodcastInput): number | undefined {
  return item && chooseEnclosure(item.enclosures, input.podcast.prefer).bytes;
}

function narrow(episodes: Located[], test: (episode: Located) => boolean): Located[] {
  const passing = episodes.filter(test);
  return passing.length > 0 ? passing : episodes;
}

class Matcher {
  private readonly byDay: Map<string, Located[]>;
  private readonly byUrl: Map<string, [string, Located][]>;
  readonly byOwnStem: Map<string, Located[]>;

  constructor(
    episodes: Located[],
    private readonly input: PodcastInput,
  ) {
    this.byDay = groupBy(episodes, ({ facts }) => String(Date.parse(facts.date?.slice(0, 10) ?? '')));
    const urlNames = episodes.flatMap((episode) =>
      (episode.item?.enclosures ?? []).map(({ url }): [string, Located] => [urlName(fileNameOf(url)), episode]),
    );
    this.byUrl = groupBy(urlNames, ([name]) => name);
    this.byOwnStem = groupBy(episodes, ({ facts }) => renderStem(input.podcast.template, input.name, facts));
  }

  /** The episodes that a file could be. */
  candidates({ path, size }: UnknownFile): Located[] {
    const name = nameOf(path);
    const byUrl = (this.byUrl.get(urlName(decodeEscapes(name)) || '/') ?? []).map(([, episode]) => episode);
    const dated = this.byDateAndTitle(name);
    const inItsFolder = [...dated, ...byUrl].filter((episode) =>
      this.isItsFolder(folderOf(path), episode, dated.includes(episode) || sizeInFeed(episode, this.input) === size),
    );
    const all = [...new Set([...inItsFolder, ...(this.byOwnStem.get(stemOf(path)) ?? [])])];
    const hasItsSize = all.filter((episode) => sizeInFeed(episode, this.input) === size);
    return hasItsSize.length === 1 ? hasItsSize : all;
  }

  /** In a folder that podcasts share, a name such as `episode1.mp3` is too weak a match. */
  private isItsFolder(folder: string, { facts }: Located, isStrongMatch: boolean): boolean {
    const {
      podcast: { template },
      name,
    } = this.input;
    const home = podcastFolder(template, name);
    if (folder === (home.isOwn ? home.folder : inFolder(home.folder, safeName(name)))) return true;
    return (
      folder === folderOf(renderStem(template, name, facts)) &&
      (isStrongMatch || folderOf(template).includes('{podcast}'))
    );
  }

  private byDateAndTitle(name: string): Located[] {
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

/** Matches other tools' files to episodes by name. */
export function adopt(episodes: Located[], input: PodcastInput): Located[] {
  const { podcast } = input;
  if (!input.feed || !(podcast.adopt || !podcast.tags || mayHaveLostEntries(input))) return episodes;
  const adopted = new Map<Located, HeldFile>();
  const files = unknownFilesUnder(podcastFolder(podcast.template, input.name).folder, input).filter(
    ({ tags, container, isCut, path }) => !tags.episodeId && container && !isCut && !input.owners.promised.has(path),
  );
  if (files.length === 0) return episodes;
  const matcher = new Matcher(episodes, input);
  const pairs = oneToOne(
    files.flatMap((file) => matcher.candidates(file).map((episode): [UnknownFile, Located] => [file, episode])),
  );
  let [offered, unfinished] = [0, 0];
  for (const [file, episode] of pairs.filter(
    ([, { file, staysGone, entry }]) => !file && !staysGone && !entry?.pruned,
  )) {
    const { path, size, canTag } = file;
    const expectedSize = sizeInFeed(episode, input);
    // What we publish untouched carries no id. Our own name for it shows that it is the episode, but not that it is ours.
    const isOurs =
      !podcast.adopt && (!podcast.tags || !canTag) && matcher.byOwnStem.get(stemOf(path))?.includes(episode);
    if (size < (expectedSize ?? 0) * MIN_SHARE_OF_SIZE) unfinished++;
    else if (!isOurs && !podcast.adopt) offered++;
    else {
      adopted.set(episode, {
        path,
        size,
        condition: isOurs ? 'edited' : 'whole',
        layout: isOurs ? input.layout : undefined,
        claim: isOurs ? 'unrecorded' : 'adoptable',
      });
    }
  }
  const warnings = [
    offered > 0
      ? `Could adopt ${count(offered, 'file')} already in the folder instead of downloading: set \`adopt: true\`.`
      : '',
    unfinished > 0 && podcast.adopt ? `Not adopting ${count(unfinished, 'file')} far smaller than the feed says.` : '',
  ];
  for (const warning of warnings.filter(Boolean)) input.warn(warning);
  return episodes.map((episode) => (adopted.has(episode) ? { ...episode, file: adopted.get(episode) } : episode));
}
