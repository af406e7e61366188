import { expect, test } from 'vitest';
import { formatEpisodeMemory, MEMORY_HEADER } from '../../src/library/memory-format.ts';
import { MemoryIndex } from '../../src/serve/memory-index.ts';

const indexOf = (...lines) => new MemoryIndex(Buffer.from(lines.join('')));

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
