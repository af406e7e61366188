import { describe, expect, test } from 'vitest';
import { episodesOf } from '../support/episodes.ts';
import { Machine } from './machine.ts';

const NEXT_WEEK = 'Sun, 10 Mar 2024 12:00:00 GMT';
const OTHER_URL = 'http://cdn.test/audio/other.mp3';

/** How many downloads are planned once the newest of a feed's items has changed. */
async function downloadsAfter(count, fields, change) {
  const machine = new Machine();
  const episodes = Array.from({ length: count }, (_, index) => machine.host.episode(index + 1, fields(index + 1)));
  machine.configure(machine.host.feed(episodes));
  await machine.sync();
  machine.host.feed(episodes.with(-1, { ...episodes.at(-1), ...change }));
  return episodesOf(await machine.plan()).filter(({ steps }) => steps[0].op === 'download').length;
}

const plain = () => ({});
const undated = () => ({ date: undefined });
const guidless = () => ({ guid: undefined });
const sized = (number) => ({ length: 12_000 + number });

describe('one item that changes', () => {
  test.each([
    ['its title, with no guid', 1, guidless, { title: 'Other' }],
    ['its guid', 1, plain, { guid: 'new' }],
    ['its guid, with no date, among others', 3, undated, { guid: 'new' }],
    ['its date, among others', 3, plain, { date: NEXT_WEEK }],
    ['its size, with no date, among others', 3, undated, { length: 50_000 }],
    ['its guid and URL, with a size of its own', 3, sized, { guid: 'new', url: OTHER_URL }],
    ['its guid and title, with a size of its own', 3, sized, { guid: 'new', title: 'Other' }],
  ])('%s is the same episode', async (_, count, fields, change) => {
    expect(await downloadsAfter(count, fields, change)).toBe(0);
  });

  test.each([
    ['its size, with no date', 1, undated, { length: 50_000 }],
    ['its guid, with no date', 1, undated, { guid: 'new' }],
    ['its title, with no date', 1, undated, { title: 'Other' }],
    ['its URL, with no date', 1, undated, { url: OTHER_URL }],
    ['its guid and size, with no date, among others', 3, undated, { guid: 'new', length: 50_000 }],
    ['its title and size', 3, plain, { title: 'Other', length: 50_000 }],
    ['its size, and adds to its title', 3, plain, { title: 'Part 3, continued', length: 50_000 }],
    ['its date and size, among others', 3, plain, { date: NEXT_WEEK, length: 50_000 }],
    ['its date, with no sizes, among others', 3, () => ({ length: 0 }), { date: NEXT_WEEK }],
    ['its date, with no guid, among others', 3, guidless, { date: NEXT_WEEK }],
    ['its guid and URL, with a common size', 3, plain, { guid: 'new', url: OTHER_URL }],
    ['its guid and date, like a new release of the same size', 3, sized, { guid: 'new', date: NEXT_WEEK }],
    ['its title and date, with a size of its own', 3, sized, { title: 'Other', date: 'Thu, 01 Feb 2024 12:00:00 GMT' }],
    ['its title and query, with no guid', 1, guidless, { title: 'Other', url: 'http://pod.test/audio/1.mp3?id=2' }],
  ])('%s is fetched, since it may be another', async (_, count, fields, change) => {
    expect(await downloadsAfter(count, fields, change)).toBe(1);
  });
});

test('a listing that was judged while its date was broken gives its title as soon as the date is back', async () => {
  const machine = new Machine();
  const first = machine.host.episode(1);
  const moved = machine.host.episode(1, { path: '/audio/moved.mp3', title: 'Reworded', guid: 'new' });
  machine.configure(machine.host.feed([first]));
  for (const item of [first, { ...moved, date: new Date(0).toUTCString() }, first, moved]) {
    machine.host.feed([item]);
    await machine.sync();
  }
  expect([machine.paths.length, episodesOf(await machine.plan())]).toEqual([1, []]);
  expect(await machine.episodes()).toMatchObject([{ title: 'Reworded' }]);
});
