import stringWidth from 'string-width';
import type { JobState, RunningJob } from './board.js';

const BAR_CELLS = 14;
const MIN_COLUMNS_FOR_BAR = 70;
const [MIN_STATE_COLUMNS, STATE_COLUMNS] = [15, 38];
const [USEFUL_TITLE_COLUMNS, MAX_TITLE_COLUMNS] = [28, 56];
const graphemes = new Intl.Segmenter();

/** As many of the characters as fit, from the first on. */
function within(characters: string[], columns: number): string[] {
  let width = 0;
  const end = characters.findIndex((character) => {
    width += stringWidth(character);
    return width > columns;
  });
  return end < 0 ? characters : characters.slice(0, end);
}

/** Exactly `columns` wide, whatever the script. Of a text that is cut, the last `tailColumns` stay. */
export function fit(text: string, columns: number, tailColumns = 0): string {
  let kept = text;
  if (stringWidth(text) > columns) {
    const characters = Array.from(graphemes.segment(text), ({ segment }) => segment);
    const tail = within(characters.toReversed(), tailColumns).reverse().join('');
    kept = `${within(characters, columns - 1 - stringWidth(tail)).join('')}…${tail}`;
  }
  return kept + ' '.repeat(Math.max(0, columns - stringWidth(kept)));
}

/** As many whole parts as fit; a long last one is cut rather than dropped. */
export function joinWithin(parts: string[], columns: number): string {
  let line = parts[0] ?? '';
  for (const part of parts.slice(1)) {
    const room = columns - line.length - 2;
    if (part.length > room && room < STATE_COLUMNS / 2) break;
    line += `  ${part}`;
  }
  return fit(line, columns).trimEnd();
}

/** A narrow terminal loses the bar first, then the time left, then the speed, and the episode's title last. */
export function jobRow(
  { title, shortTitle }: Pick<RunningJob, 'title' | 'shortTitle'>,
  { parts, fraction }: JobState,
  columns: number,
): string {
  const barCells = columns >= MIN_COLUMNS_FOR_BAR ? BAR_CELLS : 0;
  const leastTitleColumns = Math.max(1, Math.min(USEFUL_TITLE_COLUMNS, columns - MIN_STATE_COLUMNS - 1));
  const titleColumns = Math.min(MAX_TITLE_COLUMNS, Math.max(leastTitleColumns, columns - barCells - STATE_COLUMNS - 2));
  const filled = Math.floor((fraction ?? 0) * barCells);
  const bar = barCells && fraction !== undefined ? `${'█'.repeat(filled)}${'░'.repeat(barCells - filled)} ` : '';
  // The episode is what tells rows apart, and often only by its end, as in "…, part 2".
  const label = stringWidth(title) > titleColumns ? shortTitle : title;
  const state = joinWithin(parts, Math.max(1, columns - titleColumns - 1 - bar.length));
  return `${fit(label, titleColumns, Math.floor(titleColumns / 3))} ${bar}${state}`;
}
