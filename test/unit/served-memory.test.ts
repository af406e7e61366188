import { expect, test } from 'vitest';
import { formatEpisodeMemory, MEMORY_HEADER } from '../../src/library/memory-format.ts';
import { MemoryIndex } from '../../src/serve/memory-index.ts';
import { Sandbox } from '../real/sandbox.ts';

function indexOf(...lines) {
  const box = new Sandbox();
  box.write('memory.jsonl', lines.join(''));
  return Object.assign(new MemoryIndex(box.path('memory.jsonl')), { box });
}

test('notes of any length are found in any order, and a replaced file never gives another episode’s', () => {
  const lengths = [10, 65_500, 3, 200_000, 70_000, 1];
  const lines = lengths.map((length, id) => formatEpisodeMemory(`e${id}`, { notes: `${id}`.repeat(length) }));
  const index = indexOf(...lines);
  for (const id of [5, 0, 3, 1, 4, 2]) expect(index.get(`e${id}`).notes).toBe(`${id}`.repeat(lengths[id]));
  index.get('e5');
  index.box.write('memory.jsonl', lines[0].replace('e0', 'e9'));
  expect(index.get('e0')).toBeUndefined();
});

test('a later line replaces the fields of an earlier one, however it is spelt, and damage costs one line', () => {
  const index = indexOf(
    `\ufeff${MEMORY_HEADER}`,
    formatEpisodeMemory('a', { notes: 'Öld', guid: 'kept' }),
    '{"episode":"b","notes":"cut\n\n',
    '{ "notes": "Néw", "episode": "a" }\r\n',
    formatEpisodeMemory('c', { notes: 'Last' }).trim(),
  );
  expect(['a', 'b', 'c'].map((id) => index.get(id))).toEqual([
    { notes: 'Néw', guid: 'kept' },
    undefined,
    { notes: 'Last' },
  ]);
});

test('a memory from a later version is not read', () => {
  expect(indexOf('{"formatVersion":99}\n', formatEpisodeMemory('a', { notes: 'Hello' })).get('a')).toBeUndefined();
});
