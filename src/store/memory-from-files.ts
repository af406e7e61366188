import { join } from 'node:path';
import type { Podcast } from '../config/config.js';
import { hiderOfUrls } from '../config/hiding.js';
import { tidyChapters } from '../feed/chapters.js';
import { type Ledger, timeOf } from '../library/ledger.js';
import { type EpisodeMemory, notesFromText } from '../library/memory.js';
import { LIMITS } from '../limits.js';
import { type Embedded, readEmbedded } from '../media/embedded.js';
import { readMedia } from '../media/inspect.js';
import type { Chapter, Reader } from '../media/media.js';
import { view } from '../text/bytes.js';
import { ask, attempt, type Job } from '../world/job.js';
import { readFrom } from './files.js';

// What a feed said before the library had a memory, and says no longer, may still be in the library's own files.

const URL_IN_TEXT = /https?:\/\/[^\s()<>"]+/g;

/** Nothing, for a file that is gone or cannot be read. */
function* readIfThere<T>(library: string, path: string | undefined, reader: (size: number) => Reader<T>) {
  if (!path) return undefined;
  const place = join(library, path);
  const info = (yield* attempt(ask('stat', { path: place }))).value;
  return info?.kind === 'file' ? (yield* attempt(readFrom(place, reader(info.size)))).value : undefined;
}

function* readText(size: number): Reader<string> {
  return view(yield { start: 0, end: Math.min(size, LIMITS.sidecarBytes) }).toString();
}

function* embeddedIn(library: string, path: string | undefined): Job<Embedded> {
  return (yield* readIfThere(library, path, readEmbedded)) ?? {};
}

/** The picture in the newest episode that was given one. */
export function* coverFromTags(library: string, ledger: Ledger, podcastId: string): Job<Uint8Array | undefined> {
  const held = [...ledger.episodesOf(podcastId).values()].filter(({ audio }) => audio?.tagged?.cover);
  const [newest] = held.sort((a, b) => timeOf(b) - timeOf(a));
  return (yield* embeddedIn(library, newest?.audio?.path)).cover?.bytes;
}

export function* chaptersIn(library: string, path: string | undefined): Job<Chapter[] | undefined> {
  const chapters = tidyChapters((yield* embeddedIn(library, path)).chapters ?? []);
  return chapters.length > 0 ? chapters : undefined;
}

/** A notes sidecar comes before the tag, which holds only the start of the notes. */
export function* memoryFromFiles(
  library: string,
  podcast: Podcast,
  paths: { audio: string | undefined; notes: string | undefined },
): Job<EpisodeMemory> {
  const media = yield* readIfThere(library, paths.audio, readMedia);
  const text = (yield* readIfThere(library, paths.notes, readText))?.trim() || media?.tags.description;
  // Version 0.1 left enclosure tokens in these files, and the item that would tell them is gone.
  const hide = hiderOfUrls(podcast, text?.match(URL_IN_TEXT) ?? []);
  return {
    notes: text && notesFromText(hide(text)),
    guid: media?.tags.guid,
    chapters: media?.hasChapters ? yield* chaptersIn(library, paths.audio) : undefined,
  };
}
