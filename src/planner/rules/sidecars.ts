import type { Item } from '../../feed/feed.js';
import { isMarkedDamaged } from '../../library/condition.js';
import { isDue } from '../../library/failed-fetches.js';
import { sidecarEnding } from '../../library/layout.js';
import { AUDIO, type Entry, filesOf } from '../../library/ledger.js';
import { fold, stemOf } from '../../library/names.js';
import { extensionOf } from '../../media/formats.js';
import type { StepOf } from '../../plan/plan.js';
import { checksumOf } from '../../text/hash.js';
import { fileNameOf, withoutQuery } from '../../text/url.js';
import { type Placed, willBeHeld } from '../episode.js';
import type { RuleInput, Work } from './rule.js';

export function sourceOf(url: string): string {
  return checksumOf(withoutQuery(url));
}

/** Each transcript's URL under its sidecar name. The language is in the name only where a format has several. */
export function transcriptFiles({ transcripts = [] }: Item): Map<string, string> {
  const files = new Map<string, string>();
  for (const { url, type = '', language = '' } of transcripts) {
    const format =
      /vtt|srt|json|html/.exec(`${type.replace('subrip', 'srt')} ${extensionOf(fileNameOf(url))}`)?.[0] ?? 'txt';
    const tongue = /^[a-z0-9-]{1,8}$/i.test(language) ? language.toLowerCase() : String(files.size + 1);
    const file = [`transcript.${format}`, `transcript.${tongue}.${format}`].find((name) => !files.has(name));
    if (file) files.set(file, url);
  }
  return files;
}

/** Each sidecar that the episode should have, with a hash of what it is made from. */
function wantedSidecars(
  { item, facts }: Placed,
  { podcast: { sidecars } }: RuleInput,
): [file: string, source: string][] {
  if (!item) return [];
  const wanted: [string, string][] = [];
  if (sidecars.includes('transcripts'))
    for (const [file, url] of transcriptFiles(item)) wanted.push([file, sourceOf(url)]);
  if (sidecars.includes('chapters') && (item.chaptersUrl || item.listsChapters))
    wanted.push(['chapters', sourceOf(item.chaptersUrl ?? '')]);
  if (sidecars.includes('notes') && item.hasNotes) wanted.push(['notes', sourceOf('')]);
  if (sidecars.includes('metadata')) wanted.push(['metadata', checksumOf(facts.title)]);
  return wanted;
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
  const { entry, path, file: audio, leftOut } = episode;
  if (!path || !willBeHeld(episode) || (!entry?.sidecars && input.podcast.sidecars.length === 0)) return [];
  const pathOf = (file: string) => stemOf(path) + sidecarEnding(file);
  const moves = (entry ? filesOf(entry) : []).flatMap(([file]) =>
    file === AUDIO ? [] : moveStep(entry, file, pathOf(file), input),
  );
  const writes = (leftOut && !audio?.claim ? [] : wantedSidecars(episode, input))
    .filter(([file]) => !leftOut || input.disk.file(pathOf(file)))
    .filter(([file, source]) => needsWriting(entry, file, pathOf(file), source, input))
    .map(([file, source]): StepOf<'write'> => ({ op: 'write', file, path: pathOf(file), source }));
  return [
    { reason: 'relocated', steps: moves },
    { reason: 'sidecars', steps: writes },
  ].filter(({ steps }) => steps.length > 0);
}
