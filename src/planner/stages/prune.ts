import { basename } from 'node:path/posix';
import { leftOutOf, wantsNothing } from '../../config/selection.js';
import type { Selected } from '../episode.js';
import { hasWholeFeed, type PodcastInput } from '../input.js';
import { namesOf } from '../wording.js';
import { candidateOf } from './select.js';

function selectsNothing(episodes: Selected[], input: PodcastInput): boolean {
  const leftOut = new Map(episodes.flatMap(({ id, leftOut: setting }) => (setting ? [[id, setting] as const] : [])));
  return leftOut.size > 0 && wantsNothing(episodes.map(candidateOf), leftOut, input);
}

/** Says that a selection wants nothing, where that holds back pruning or looks like a slip. */
function warnOfEmptySelection(episodes: Selected[], isPruneHeldBack: boolean, { warn }: PodcastInput): void {
  const settings = [...new Set(episodes.flatMap(({ leftOut }) => leftOut ?? []))].sort();
  // A quiet podcast has nothing recent, and `latest: 0` asks for nothing.
  if (!isPruneHeldBack && settings.some((setting) => /^(since|until|latest|skip)$/.test(setting))) return;
  const named = settings.map((setting) => `\`${setting}\``).join(', ');
  warn(`The selection matches no episode${isPruneHeldBack ? ', so nothing is pruned' : ''}. Check ${named}.`);
}

/** Those that the selection also rejects by the facts that they were fetched with, so that a glitch prunes nothing. */
function rejectedAsRecorded(unwanted: Selected[], episodes: Selected[], input: PodcastInput): Selected[] {
  const asRecorded = episodes
    .filter(({ file, leftOut, staysGone }) => file || staysGone || !leftOut)
    .map((episode) => ({ ...candidateOf(episode), facts: episode.entry?.original ?? episode.entry ?? episode.facts }));
  const leftOut = leftOutOf(asRecorded, input);
  const wantedDates = new Set(episodes.flatMap(({ leftOut: setting, facts }) => (setting ? [] : facts.date)));
  // A feed that gives all its items one date makes old ones that were never fetched look as new as any.
  const lostByTie = ({ leftOut: setting, facts, entry }: Selected) =>
    setting === 'latest' && wantedDates.has(facts.date) && facts.date !== (entry?.original ?? entry ?? facts).date;
  const isDisputed = (episode: Selected) => episode.file && (!leftOut.has(episode.id) || lostByTie(episode));
  const disputed = unwanted.filter(isDisputed);
  if (disputed.length > 0) {
    const names = namesOf(disputed.map(({ file }) => file?.path ?? ''));
    input.warn(
      `Not pruning what is unwanted only since the feed changed its date or other facts: ${names}. \`seance skip\` lets one go.`,
    );
  }
  return unwanted.filter((episode) => !isDisputed(episode));
}

function isUnaltered({ file, entry }: Selected, { disk }: PodcastInput): boolean {
  if (!file) return true;
  if (file.condition !== 'whole') return false;
  return file.claim !== undefined || (entry?.audio !== undefined && disk.isUnaltered(entry.audio));
}

/** The episodes whose files `prune` removes. It takes the config, today's feed and the ledger to agree. */
export function toPrune(episodes: Selected[], input: PodcastInput): Set<Selected> {
  const { podcast, others, warn } = input;
  // That covers a paused podcast, whose feed is not read.
  if (!hasWholeFeed(input)) return new Set();
  const unwanted = podcast.prune
    ? episodes.filter(({ leftOut, file, entry }) => leftOut && (file || entry?.sidecars))
    : [];
  const hasFiles = unwanted.some(({ file }) => file);
  if (selectsNothing(episodes, input)) {
    warnOfEmptySelection(episodes, hasFiles, input);
    return new Set();
  }
  if (unwanted.length === 0) return new Set();
  const otherConfig = others.get(input.id);
  if (otherConfig !== undefined) {
    const wayOut = 'Take the podcast out of that config, or give it another `name` here.';
    if (hasFiles) warn(`Not pruning: these files belong to the config ${basename(otherConfig)}. ${wayOut}`);
    return new Set();
  }
  const rejected = rejectedAsRecorded(unwanted, episodes, input);
  const spared = rejected.filter((episode) => !isUnaltered(episode, input));
  if (spared.length > 0)
    warn(
      `Not pruning what may have been changed or kept on purpose: ${namesOf(spared.map(({ file }) => file?.path ?? ''))}.`,
    );
  return new Set(rejected.filter((episode) => isUnaltered(episode, input)));
}
