import { isZeroDate } from '../config/selection.js';
import type { Placed } from './episode.js';
import type { PodcastInput } from './input.js';
import { namesOf } from './wording.js';

/** Ads change an episode's size and length by less. */
const ADS_SHARE = 0.1;
/** A new host states other sizes for many episodes at once. */
const FEED_WIDE = 3;

function differsMuch(before: number | undefined, now: number | undefined): boolean {
  return before !== undefined && now !== undefined && Math.abs(now - before) > before * ADS_SHARE;
}

function seemsReplaced({ file, entry, facts, changed, fetches, goes }: Placed, isLinkTelling: boolean): boolean {
  if (!file || !entry || fetches || goes) return false;
  const hasNewFile =
    isLinkTelling && changed?.includes('URL') && facts.length !== (entry.length ?? entry.audio?.audioBytes);
  return hasNewFile || differsMuch(entry.length, facts.length) || differsMuch(entry.seconds, facts.seconds);
}

function replacedWarnings(episodes: Placed[]): string[] {
  const isLinkTelling = episodes.filter(({ changed }) => changed?.includes('URL')).length < FEED_WIDE;
  const titles = episodes.filter((episode) => seemsReplaced(episode, isLinkTelling)).map(({ facts }) => facts.title);
  if (titles.length === 0) return [];
  return [
    `The publisher seems to have replaced the audio of ${namesOf(titles)}. The library keeps what it has; \`seance get --again\` fetches the new one.`,
  ];
}

function unrepairedWarnings({ file, item, fetches, leftOut, goes }: Placed, { podcast }: PodcastInput): string[] {
  if ((file?.condition !== 'truncated' && file?.condition !== 'damaged') || fetches || goes) return [];
  const state = `${file.path} is ${file.condition}`;
  if (podcast.paused) return [`${state}, and the podcast is paused.`];
  if (!item) return [`${state}, and the feed no longer offers it. Restore it from a backup.`];
  return leftOut ? [] : [`${state}, and the host's copy was much shorter. It is tried again in some days.`];
}

function unknownIdWarnings(episodes: Placed[], { podcast, feed, error }: PodcastInput): string[] {
  if (podcast.include.size === 0 || !feed || error) return [];
  const ids = new Set(episodes.map(({ id }) => id));
  const unknown = [...podcast.include].filter((id) => !ids.has(id));
  return unknown.length > 0
    ? [`\`include\` names no episode of this podcast: ${unknown.join(', ')}. \`seance episodes\` lists the ids.`]
    : [];
}

/** Known episodes keep their dates, and so outrank every newcomer for as long as the feed has none. */
function lostDateWarnings(episodes: Placed[], { podcast, feed }: PodcastInput): string[] {
  if (podcast.selection.latest === undefined || !feed?.items.every(isZeroDate)) return [];
  const outranked = episodes.filter(({ leftOut, entry }) => leftOut === 'latest' && !entry);
  if (outranked.length === 0 || episodes.every(({ leftOut, facts }) => leftOut || isZeroDate(facts))) return [];
  const names = namesOf(outranked.map(({ facts }) => facts.title));
  return [
    `The feed has lost its dates, so \`latest\` may be leaving out something new: ${names}. \`seance get\` fetches one.`,
  ];
}

/** What the user should know of a podcast's episodes, though no step follows from it. */
export function warningsAbout(episodes: Placed[], input: PodcastInput): string[] {
  return [
    ...(input.feed?.items.length === 0 ? ['The feed lists no episodes.'] : []),
    ...replacedWarnings(episodes),
    ...episodes.flatMap((episode) => unrepairedWarnings(episode, input)),
    ...lostDateWarnings(episodes, input),
    ...unknownIdWarnings(episodes, input),
  ];
}
