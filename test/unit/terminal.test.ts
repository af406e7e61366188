import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { Board } from '../../src/ui/board.ts';
import { jobRow } from '../../src/ui/rows.ts';
import { wrapFor } from '../../src/ui/wrap.ts';

const WIDTHS = Array.from({ length: 70 }, (_, index) => 30 + index);

test('a line is wrapped within the terminal, and never inside a number or before its unit', async () => {
  const text = `夜のラジオ/2024-03-01 Part 1234.mp3  \x1b[2m112.5 MB\x1b[22m, 1200 episodes, ${'x'.repeat(25)}2024-12-31${'y'.repeat(25)}`;
  for (const columns of WIDTHS) {
    const lines = (await wrapFor({ isTTY: true, columns }))(text, '└─ + ', '     ');
    expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(columns);
    expect(lines.join('').replaceAll(' ', '')).toBe(`└─+${text}`.replaceAll(' ', ''));
    for (const whole of ['2024-03-01', '1234', '112.5 MB', '1200 episodes', '2024-12-31'])
      expect(lines.join('\n')).toContain(whole);
  }
});

test('a pipe gets whole lines', async () => {
  expect((await wrapFor({ columns: 4 }))('one two', '+ ', '')).toEqual(['+ one two']);
});

test('a progress row keeps its episode at any width, whatever colons the titles have', () => {
  const rowOf = (episode, columns) =>
    jobRow(
      { title: `Kitchen Table: A Podcast: ${episode}`, shortTitle: episode },
      { parts: ['download 42%', '1.2 MB/s', '3s left'], fraction: 0.42 },
      columns,
    );
  expect(rowOf('Soup: A History', 44)).toMatch(/^Soup: A History +download 42%$/);
  expect(rowOf('Soup: A History', 114)).toMatch(/^Kitchen Table: A Podcast: Soup: A History .*3s left$/);
  for (const columns of WIDTHS) {
    const row = rowOf('The long and winding story of the lighthouse keeper, part 12', columns);
    expect(row).toMatch(/^The long.* 12 .*download 42%/);
    expect(stringWidth(row)).toBeLessThanOrEqual(columns);
  }
});

test('a job that waits for a busy host has no row until it goes on', () => {
  const board = new Board();
  const rowsAfter = (event) => {
    board.note({ podcast: 'Night Radio', podcastId: 'a', episode: 'Part 1', episodeId: 'b', ...event }, 0);
    return board.active().length;
  };
  const events = [
    { type: 'step', op: 'download' },
    { type: 'wait', reason: 'turn', host: 'a.test' },
    { type: 'progress', bytes: 1 },
  ];
  expect(events.map(rowsAfter)).toEqual([1, 0, 1]);
});
