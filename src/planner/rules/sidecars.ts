import type { Item } from '../../feed/feed.js';
import { isMarkedDamaged } from '../../library/condition.js';
import { isDue, sourceOfUrl } from '../../library/failed-fetches.js';
import { sidecarEnding, transcriptFiles } from '../../library/layout.js';
import { AUDIO, type Entry, filesOf } from '../../library/ledger.js';
import { offersIn } from '../../library/memory-marks.js';
import { fold, stemOf } from '../../library/names.js';
import type { StepOf } from '../../plan/plan.js';
import { checksumOf } from '../../text/hash.js';
import { type Placed, willBeHeld } from '../episode.js';
import type { RuleInput, Work } from './rule.js';

/** A sidecar's name, and a hash of what it is made from. */
type Offer = [file: string, source: string];

const NO_URL = sourceOfUrl('');

function offersOfItem(item: Item): Offer[] {
  const offers = Array.from(transcriptFiles(item), ([file, url]): Offer => [file, sourceOfUrl(url)]);
  if (item.chaptersUrl || item.listsChapters) offers.push(['chapters', sourceOfUrl(item.chaptersUrl ?? '')]);
  if (item.hasNotes) offers.push(['notes', NO_URL]);
  return offers;
}

/** Until an episode is remembered, its tag tells what its memory will have. */
function rememberedFiles({ entry, item, file }: Placed, { podcast, disk }: RuleInput): string[] {
  if (entry?.remembered !== undefined || item) return offersIn(entry?.remembered, !item && !podcast.paused);
  const seen = file && disk.inspect(file.path);
  return [...(seen?.hasChapters ? ['chapters'] : []), ...(seen?.tags.description ? ['notes'] : [])];
}

function kindOf(file: string): string {
  return file.startsWith('transcript') ? 'transcripts' : file;
}

/** Each sidecar that the episode should have. The memory only stands in, so it outdates no file. */
function wantedSidecars(episode: Placed, input: RuleInput): Offer[] {
  const { item, entry, facts } = episode;
  const kinds: readonly string[] = input.podcast.sidecars;
  const offers = new Map(item && offersOfItem(item));
  for (const file of rememberedFiles(episode, input)) {
    if (!offers.has(file)) offers.set(file, entry?.sidecars?.[file]?.source ?? entry?.misses?.[file]?.source ?? NO_URL);
  }
  offers.set('metadata', checksumOf(facts.title));
  return [...offers].filter(([file]) => kinds.includes(kindOf(file)));
}

export function moveStep(
  entry: Entry | undefined,
  file: string,
  to: string,
  { disk, placement }: RuleInput,
): StepOf<'move'>[] {
  const from = entry?.sidecars?.[file]?.path;
  if (!from || from === to || !disk.file(from) || (fold(from) !== fold(to) && !placement.isFree(to))) return [];
  placement.given.add(fold(to));
  return [{ op: 'move', file, from, to }];
}

/** Whether to write a sidecar: it is absent or outdated, and the path is ours to write. */
export function needsWriting(
  entry: Entry | undefined,
  file: string,
  path: string,
  source: string,
  input: RuleInput,
): boolean {
  const { podcast, disk, owners, nowMs, placement, isRecovering } = input;
  const record = entry?.sidecars?.[file];
  const miss = entry?.misses?.[file];
  if (miss && !isDue(miss, source, nowMs)) return false;
  const info = record && disk.file(record.path);
  if (record && info) return isMarkedDamaged(record, info) || (record.source !== source && disk.isUnaltered(record));
  if (record && podcast.deleted === 'skip' && !(isRecovering && disk.file(path)) && file !== 'playlist') return false;
  if (!placement.isFree(path) && !(isRecovering && !owners.ofPath(path))) return false;
  placement.given.add(fold(path));
  return true;
}

/** Sidecars follow their episode, even those that the config no longer asks for. */
export function sidecarWork(episode: Placed, input: RuleInput): Work[] {
  const { entry, item, path, file: audio, leftOut } = episode;
  if (!path || !willBeHeld(episode) || (!entry?.sidecars && input.podcast.sidecars.length === 0)) return [];
  const pathOf = (file: string) => stemOf(path) + sidecarEnding(file);
  const moves = (entry ? filesOf(entry) : []).flatMap(([file]) =>
    file === AUDIO ? [] : moveStep(entry, file, pathOf(file), input),
  );
  const wantsAny = input.podcast.sidecars.length > 0 && (!leftOut || audio?.claim);
  // Of a dropped episode that is known only from its tag, too little is known to tell its sidecars for ours.
  const mayReclaim = item || !audio?.claim;
  const writes = (wantsAny ? wantedSidecars(episode, input) : [])
    .filter(([file]) => !leftOut || input.disk.file(pathOf(file)))
    .filter(([file]) => mayReclaim || !input.disk.file(pathOf(file)))
    .filter(([file, source]) => needsWriting(entry, file, pathOf(file), source, input))
    .map(([file, source]): StepOf<'write'> => ({ op: 'write', file, path: pathOf(file), source }));
  return [
    { reason: 'relocated', steps: moves },
    { reason: 'sidecars', steps: writes },
  ].filter(({ steps }) => steps.length > 0);
}
