import { Failed, isTransient } from '../../failure/failure.js';
import { isMarkedDamaged } from '../../library/condition.js';
import { isDue, nextFailedFetch } from '../../library/failed-fetches.js';
import { stagingPath } from '../../library/layout.js';
import type { Entry, FileRecord } from '../../library/ledger.js';
import { coverTypeOf } from '../../library/memory.js';
import { stemOf } from '../../library/names.js';
import { formatPlaylist, PLAYLIST_HEAD, type Track } from '../../library/playlist.js';
import { LIMITS } from '../../limits.js';
import type { StepOf } from '../../plan/plan.js';
import { coverFromTags } from '../../store/memory-from-files.js';
import { copyToBin, newBin } from '../../store/trash.js';
import { view } from '../../text/bytes.js';
import { checksumOf } from '../../text/hash.js';
import { ask, attempt, type Job, warn } from '../../world/job.js';
import type { FileInfo } from '../../world/protocol.js';
import { flushFile, putInPlace } from '../task/install.js';
import { coverMarkOf, rememberedCover } from '../task/remembered.js';
import { begin, entryOf, placeOf, stale, statIn, type Task } from '../task/task.js';
import { demandUnaltered } from '../task/unaltered.js';
import { failedFetchWarning, fetchExtra } from '../transfer/extras.js';
import { withoutSecrets } from '../transfer/secrets.js';

type Write = StepOf<'write'>;

const NOT_OFFERED = 'the feed no longer offers it';

/** Lists what is really there, so that a failed download leaves no dead line. */
function* playlistText(task: Task, path: string, step: Write): Job<string> {
  const tracks: Track[] = [];
  for (const facts of task.run.journal.ledger.episodesOf(task.plan.id).values()) {
    if (facts.audio && (yield* statIn(task, facts.audio.path))) tracks.push({ path: facts.audio.path, facts });
  }
  return formatPlaylist(path, tracks, step.order ?? 'date');
}

function withSidecar(entry: Entry, file: string, record: FileRecord): Entry {
  return {
    ...entry,
    sidecars: { ...entry.sidecars, [file]: record },
    misses: entry.misses && { ...entry.misses, [file]: undefined },
  };
}

/** A file that the ledger does not know is ours if it is what we would write, or is one of our playlists. */
function* demandOurs(task: Task, file: string, path: string, bytes: Uint8Array): Job<void> {
  const found = view(yield* ask('read', { path: placeOf(task, path), length: LIMITS.sidecarBytes }));
  if (!found.equals(bytes) && !(file === 'playlist' && found.toString().startsWith(PLAYLIST_HEAD)))
    throw new Failed({ kind: 'occupied', path });
}

function* save(
  task: Task,
  entry: Entry,
  file: string,
  content: { path: string; source: string; bytes: Uint8Array },
  replacing: FileInfo | undefined,
): Job<void> {
  const { path, source, bytes } = content;
  const from = stagingPath(task.plan.id, task.episode?.id ?? '', file);
  yield* ask('write', { path: placeOf(task, from), bytes });
  const record = {
    path,
    size: bytes.length,
    checksum: checksumOf(bytes),
    modifiedMs: yield* flushFile(task, from),
    source,
  };
  yield* putInPlace(
    task,
    { from, to: path, checksum: record.checksum, entry: withSidecar(entry, file, record) },
    replacing,
  );
}

/** What came from a host may not be had again, unlike what is made from the feed or the ledger. */
function* keepInTrash({ run, plan, episode }: Task, file: string, record: FileRecord, bytes: Uint8Array): Job<void> {
  const wasFetched = /^(cover|chapters|transcript)/.test(file);
  if (!wasFetched || run.config.trashMs === 0 || checksumOf(bytes) === record.checksum) return;
  yield* copyToBin(run.config, record.path, yield* newBin(run.config, plan.id, episode?.id ?? ''));
}

function* coverOf(task: Task, { url, source }: Write): Job<Uint8Array> {
  const remembered = !url || coverMarkOf(task)?.source === source ? yield* rememberedCover(task) : undefined;
  if (remembered) return remembered;
  if (url) return yield* fetchExtra(task, 'cover', url);
  const embedded = yield* coverFromTags(task.run.config.library, task.run.journal.ledger, task.plan.id);
  if (!embedded) throw stale(NOT_OFFERED);
  return embedded;
}

/** Where a step has both a URL and a text, the text stands in for a file that cannot be had. */
function* contentOf(task: Task, step: Write): Job<Uint8Array> {
  const { file, url, text } = step;
  if (file === 'cover') return yield* coverOf(task, step);
  const fetched = url ? yield* attempt(fetchExtra(task, file, url)) : undefined;
  if (url && fetched?.value) return withoutSecrets(task, url, fetched.value);
  if (text !== undefined) return Buffer.from(text);
  throw fetched?.failure ? new Failed(fetched.failure) : stale(NOT_OFFERED);
}

/** Writes a sidecar or the playlist. One that cannot be had is a warning, and is remembered so that plans come to rest. */
export function* write(task: Task, step: Write): Job<void> {
  const { file } = step;
  const entry = entryOf(task);
  if (!entry) throw stale('its episode is not in the library');
  const record = entry.sidecars?.[file];
  const held = yield* statIn(task, record?.path);
  const place = record && held ? record.path : step.path;
  const text = file === 'playlist' ? yield* playlistText(task, place, step) : step.text;
  const source = (file === 'playlist' ? checksumOf(text ?? '') : step.source) ?? '';
  const failedFetch = entry.misses?.[file];
  if (failedFetch && !isDue(failedFetch, source, yield* ask('now'))) return;
  if (record && held && !isMarkedDamaged(record, held)) {
    if (record.source === source) return;
    yield* demandUnaltered(task, file, record, held);
  }
  const url = task.client.podcast.paused || file === 'playlist' ? undefined : step.url;
  // The podcast was paused since the plan was made. A later plan has this step again.
  if (step.url && !url && text === undefined) return;
  yield* begin(task, 'write');

  function* prepare(): Job<{ path: string; bytes: Uint8Array; replacing: FileInfo | undefined }> {
    const bytes = yield* contentOf(task, { ...step, url, text });
    const path = file === 'cover' ? `${stemOf(place)}.${coverTypeOf(bytes) ?? 'jpg'}` : place;
    if (held && path === place) return { path, bytes, replacing: held };
    const other = (yield* statIn(task, path)) ?? undefined;
    if (other) yield* demandOurs(task, file, path, bytes);
    return { path, bytes, replacing: other };
  }
  const { value, failure } = yield* attempt(prepare());
  if (failure) {
    if ('path' in failure && failure.kind !== 'occupied') throw new Failed(failure);
    task.done.pop();
    yield* warn(failedFetchWarning(task, file, failure));
    const missed = nextFailedFetch(failedFetch, source, isTransient(failure), yield* ask('now'));
    return yield* task.run.journal.record({ ...entry, misses: { ...entry.misses, [file]: missed } });
  }
  if (held && record) yield* keepInTrash(task, file, record, value.bytes);
  yield* save(task, entry, file, { ...value, source }, value.replacing);
  if (held && value.path !== place) yield* ask('remove', { path: placeOf(task, place) });
}
