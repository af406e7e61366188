import { expect, test } from 'vitest';
import { knownStems, podcastFolder, renderStem } from '../../src/library/template.ts';

test.each([
  ['{date} {time}', { date: '2024-03-01T06:05:09-08:00' }, '2024-03-01 0605'],
  ['{time} {title}', {}, 'Title'],
  ['{episode}', { number: 2.5 }, '2.5'],
  ['{episode:3}', { number: 2.5 }, '002.5'],
  ['{episode:3}', { number: 1234 }, '1234'],
  ['#{episode} {title}', { number: 1, title: '#1 at 100%' }, '#1 ＃1 at 100％'],
  ['{author}/{author}', { author: '100% Media' }, '100% Media/100％ Media'],
])('%s with %j gives %s', (template, facts, stem) => {
  expect(renderStem(template, 'Podcast', { title: 'Title', ...facts })).toBe(stem);
});

test("a podcast's folder keeps its # and %", () => {
  expect(podcastFolder('{podcast}/{title}', 'C# 100%').folder).toBe('C# 100%');
  expect(renderStem('{podcast}/{title}', 'C# 100%', { title: 'A' })).toBe('C# 100%/A');
});

test('the stem that version 0.1 gave is still known', () => {
  expect(knownStems('{episode:2} {title}', '', { title: '#1', number: 2.5 })).toEqual(['02.5 ＃1', '00 #1']);
  expect(knownStems('{episode:2} {title}', '', { title: 'A', number: 2 })).toEqual(['02 A']);
});
