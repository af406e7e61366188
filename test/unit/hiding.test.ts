import { expect, test } from 'vitest';
import { hiderOf } from '../../src/config/hiding.ts';

function hidden(text, urls, { title = text, isPrivate = true } = {}) {
  const items = [urls].flat().map((url) => ({ title, enclosures: [{ url }] }));
  return hiderOf({ private: isPrivate, secrets: ['from-config'] }, { title: 'Night Radio 2000', items })(text);
}

test.each([
  ['Episode12', 'https://a.test/Episode12.mp3'],
  ['NightRadio-2024-03-01', 'https://a.test/NightRadio-2024-03-01.mp3'],
  ['News of 2024-03-01, or 20240301', 'https://a.test/2024-03-01/20240301/a.mp3'],
  ['Episode 12 The Lighthouse', 'https://a.test/Episode%2012%20The%20Lighthouse/a.mp3'],
  ['Conversations about podcasts', 'https://a.test/Conversations/podcasts/a.mp3?from=podcasts'],
  ['See nightradio2000.test', 'https://a.test/nightradio2000/a.mp3'],
])('the title "%s" holds no token', (title, url) => {
  expect(hidden(title, url)).toBe(title);
});

test("an episode's slug stays in a link", () => {
  const link = 'https://a.test/p/the-lighthouse-keeper-2';
  expect(hidden(link, 'https://cdn.test/the-lighthouse-keeper-2/a.mp3', { title: 'The Lighthouse Keeper, 2' })).toBe(
    link,
  );
});

test.each([
  ['ab%2Fcd%2Bef%3D ab/cd+ef=', 'https://a.test/a.mp3?sig=ab%2Fcd%2Bef%3D', '… …'],
  ['k7Fq2ZpX9w', 'https://track.test/r/https%3A%2F%2Fa.test%2Fk7Fq2ZpX9w%2Fa.mp3', '…'],
  ['k7F%2Bq2Z%2FpX9w%3D k7F+q2Z/pX9w=', 'https://a.test/k7F%2Bq2Z%2FpX9w%3D/a.mp3', '… …'],
  ['p4ssword', 'https://me:p4ssword@a.test/a.mp3', '…'],
  ['k7Fq2ZpX9w-long,k7Fq2ZpX9w', ['https://a.test/k7Fq2ZpX9w/a.mp3', 'https://a.test/k7Fq2ZpX9w-long/a.mp3'], '…,…'],
  ['For membertoken123456, from-config', 'https://a.test/membertoken123456.mp3', 'For …, …'],
])('%s is hidden', (text, urls, expected) => {
  expect(hidden(text, urls)).toBe(expected);
});

test("a public feed's text is left as it is", () => {
  expect(hidden('k7Fq2ZpX9w', 'https://a.test/k7Fq2ZpX9w/a.mp3', { isPrivate: false })).toBe('k7Fq2ZpX9w');
});
