import type { Item } from '../feed/feed.js';
import { isMarkedDamaged } from '../library/condition.js';
import { isDue } from '../library/failed-fetches.js';
import { sidecarEnding } from '../library/layout.js';
import { AUDIO, type Entry, filesOf } from '../library/ledger.js';
import { fold, stemOf } from '../library/names.js';
import { extensionOf } from '../media/formats.js';
import type { StepOf } from '../plan/plan.js';
import { checksumOf } from '../text/hash.js';
import { fileNameOf, withoutQuery } from '../text/url.js';
import type { Work } from './audio.js';
import type { Draft, Scene, Show } from './draft.js';
import type { Placement } from './placement.js';

export interface SidecarContext {
  show: Show;
  scene: Scene;
  placement: Placement;
  /** The ledger is being rebuilt, so a file that is in the way may be ours. Writing finds out, and never overwrites. */
  isRecovering: boolean;
  warnings: string[];
}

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
function wantedSidecars({ item, facts }: Draft, { podcast: { sidecars } }: Show): [file: string, source: string][] {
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
  { scene, placement }: SidecarContext,
): StepOf<'move'>[] {
  const from = entry?.sidecars?.[file]?.path;
  if (!from || from === to || !scene.disk.file(from) || (fold(from) !== fold(to) && !placement.isFree(to))) return [];
  placement.given.add(fold(to));
  return [{ op: 'move', file, from, to }];
}

/** Whether to write a sidecar: it is absent or outdated, and the path is ours to write. */
export function needsWriting(
  entry: Entry | undefined,
  file: string,
  path: string,
  source: string,
  context: SidecarContext,
): boolean {
  const { show, scene, placement, isRecovering } = context;
  const record = entry?.sidecars?.[file];
  const miss = entry?.misses?.[file];
  if (miss && !isDue(miss, source, scene.nowMs)) return false;
  const info = record && scene.disk.file(record.path);
  if (record && info)
    return isMarkedDamaged(record, info) || (record.source !== source && scene.disk.isUnaltered(record));
  if (record && show.podcast.deleted === 'skip' && !(isRecovering && scene.disk.file(path)) && file !== 'playlist')
    return false;
  if (!placement.isFree(path) && !(isRecovering && !scene.owners.ofPath(path))) return false;
  placement.given.add(fold(path));
  return true;
}

/** Sidecars follow their episode, even those that the config no longer asks for. */
export function sidecarWork(draft: Draft, context: SidecarContext): Work[] {
  const { entry, path, holding, fetches, goes, leftOut } = draft;
  if (!path || goes || !(holding || fetches) || (!entry?.sidecars && context.show.podcast.sidecars.length === 0))
    return [];
  const pathOf = (file: string) => stemOf(path) + sidecarEnding(file);
  const moves = (entry ? filesOf(entry) : []).flatMap(([file]) =>
    file === AUDIO ? [] : moveStep(entry, file, pathOf(file), context),
  );
  const writes = (leftOut && !holding?.claim ? [] : wantedSidecars(draft, context.show))
    .filter(([file]) => !leftOut || context.scene.disk.file(pathOf(file)))
    .filter(([file, source]) => needsWriting(entry, file, pathOf(file), source, context))
    .map(([file, source]): StepOf<'write'> => ({ op: 'write', file, path: pathOf(file), source }));
  return [
    { reason: 'relocated', steps: moves },
    { reason: 'sidecars', steps: writes },
  ].filter(({ steps }) => steps.length > 0);
}
