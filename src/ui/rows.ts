import stringWidth from 'string-width';
import type { JobState } from './board.js';

const BAR_CELLS = 14;
const MIN_COLUMNS_FOR_BAR = 72;
const STATE_COLUMNS = 38;
const [MIN_TITLE_COLUMNS, MAX_TITLE_COLUMNS] = [12, 56];
const graphemes = new Intl.Segmenter();

/** Exactly `columns` wide, whatever the script. */
function fit(text: string, columns: number): string {
  const whole = stringWidth(text);
  if (whole <= columns) return text + ' '.repeat(columns - whole);
  let [kept, width] = ['', 1];
  for (const { segment } of graphemes.segment(text)) {
    if (width + stringWidth(segment) > columns) break;
    kept += segment;
    width += stringWidth(segment);
  }
  return `${kept}…${' '.repeat(Math.max(0, columns - width))}`;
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

/** A narrow terminal loses the bar first, then the time left, then the speed. */
export function jobRow(title: string, { parts, fraction }: JobState, columns: number): string {
  const barCells = columns >= MIN_COLUMNS_FOR_BAR ? BAR_CELLS : 0;
  const titleColumns = Math.min(MAX_TITLE_COLUMNS, Math.max(MIN_TITLE_COLUMNS, columns - barCells - STATE_COLUMNS - 2));
  const filled = Math.floor((fraction ?? 0) * barCells);
  const bar = barCells && fraction !== undefined ? `${'█'.repeat(filled)}${'░'.repeat(barCells - filled)} ` : '';
  // Of "Podcast: Episode", the episode is what tells rows apart.
  const label =
    titleColumns < MAX_TITLE_COLUMNS || stringWidth(title) > titleColumns
      ? title.slice(title.indexOf(': ') + 1).trim()
      : title;
  return `${fit(label, titleColumns)} ${bar}${joinWithin(parts, Math.max(1, columns - titleColumns - 1 - bar.length))}`;
}
