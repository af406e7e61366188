import { LIMITS } from '../limits.js';
import type { Chapter } from '../media/media.js';
import { clip, oneLine } from '../text/safe.js';

/** ID3 counts milliseconds in 32 bits, and the other formats reach further. */
export const MAX_CHAPTER_MS = 2 ** 31;
const MAX_TITLE_CHARS = 255;

/** In order of time, with no two at the same moment, and none that a container could not hold. */
export function tidyChapters(chapters: { startMs: number; title: unknown }[]): Chapter[] {
  return chapters
    .map(({ startMs, title }) => ({
      startMs: Math.round(startMs),
      title: typeof title === 'string' ? oneLine(title) : '',
    }))
    .filter(({ startMs }) => startMs >= 0 && startMs < MAX_CHAPTER_MS)
    .sort((a, b) => a.startMs - b.startMs)
    .filter(({ startMs }, index, all) => startMs !== all[index - 1]?.startMs)
    .slice(0, LIMITS.chapters)
    .map(({ startMs, title }, index) => ({ startMs, title: clip(title, MAX_TITLE_CHARS) || `Chapter ${index + 1}` }));
}

/** Reads a Podcasting 2.0 chapters file; nothing if it is not one. */
export function readChaptersJson(text: string): Chapter[] | undefined {
  try {
    const { chapters } = JSON.parse(text) as { chapters: { startTime?: unknown; title?: unknown; toc?: unknown }[] };
    // An entry with `toc: false` only changes the picture; it is no chapter.
    const listed = chapters.filter((chapter) => chapter && chapter.toc !== false);
    return tidyChapters(
      listed.map(({ startTime, title }) => ({ startMs: Number(startTime ?? Number.NaN) * 1000, title })),
    );
  } catch {
    return undefined;
  }
}
