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
  const disputed = unwanted.filter(({ id, file }) => file && !leftOut.has(id));
  if (disputed.length > 0) {
    const names = namesOf(disputed.map(({ file }) => file?.path ?? ''));
    input.warn(
      `Not pruning what is unwanted only since the feed changed its date or other facts: ${names}. \`seance skip\` lets one go.`,
    );
  }
  return unwanted.filter(({ id, file }) => !file || leftOut.has(id));
}

function isUnaltered({ file, entry }: Selected, { disk }: PodcastInput): boolean {
  if (!file) return true;
  if (file.condition !== 'whole') return false;
  return file.claim !== undefined || (entry?.audio !== undefined && disk.isUnaltered(entry.audio));
}

/** The episodes whose files `prune` removes. It takes the config, today's feed and the ledger to agree. */
export function toPrune(episodes: Selected[], input: PodcastInput): Set<Selected> {
  const { podcast, others, warn } = input;
  if (podcast.paused || !hasWholeFeed(input)) return new Set();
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
