import { decodeHTMLStrict } from 'entities/decode';
// The shortcuts that make a large feed quick must never change what is read.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rss } from '../../fixtures/rss.mjs';
import { Failed } from '../../src/failure/failure.ts';
import { readDate } from '../../src/feed/dates.ts';
import { entityDecoder } from '../../src/feed/entities.ts';
import { plainText } from '../../src/feed/html.ts';
import { clip } from '../../src/text/safe.ts';
import { property } from '../support/seeds.ts';
import { parseWithDetails } from './parsing.ts';

const URL = 'https://pod.test/feed';
const item = (number, fields) => ({
  title: `Part ${number}`,
  guid: `g${number}`,
  date: number === 2 ? 'soon' : '1 Mar 2024 12:00 GMT',
  url: `${number}.mp3`,
  notes: `Notes ${number}`,
  extra: `<itunes:episode>${number}</itunes:episode><itunes:author>&who;</itunes:author>`,
  ...fields,
});
const FEED = rss([item(1), item(2), item(3)]);

const parse = (text, earlier, url = URL) =>
  parseWithDetails(text, { url }, earlier && { items: earlier.feed.items, marks: earlier.marks });

/** What a parse says, with the details of reused items carried over as the cache does. */
function outcome(text, earlier, url) {
  try {
    const { feed, details, reused } = parse(text, earlier, url);
    return { feed, details: details.map((own, at) => earlier?.details[reused[at]] ?? own) };
  } catch (error) {
    if (error instanceof Failed) return error.failure;
    throw error;
  }
}

test('only the items that changed are read again', () => {
  const later = rss([item(1), item(4), item(2), item(3, { notes: 'Edited' })], {
    extra: '<lastBuildDate>1</lastBuildDate>',
  });
  const earlier = parse(FEED);
  const { reused, feed } = parse(later, earlier, `${URL}?signature=2`);
  expect(reused).toEqual([0, undefined, 1, undefined]);
  expect(outcome(later, earlier)).toEqual(outcome(later));
  expect(feed.items[3].detailsSum).not.toBe(earlier.feed.items[2].detailsSum);
});

test.each([
  ['its address', FEED, 'https://moved.test/feed'],
  ['its base', FEED.replace('<channel>', '<channel xml:base="/new/">')],
  ['a namespace', FEED.replace('http://www.itunes.com/dtds/podcast-1.0.dtd', 'http://www.w3.org/2005/Atom')],
  ['an entity', FEED.replace('<rss', '<!DOCTYPE rss [<!ENTITY who "The station">]><rss')],
])('the same bytes are read again when the feed changes %s', (_, text, url) => {
  expect(outcome(text, undefined, url)).not.toEqual(outcome(FEED));
  expect(outcome(text, parse(FEED), url)).toEqual(outcome(text, undefined, url));
});

test('a last item that was left open is not taken for the end of the feed', () => {
  const text = FEED.replace('</item>\n</channel>', '').trim();
  expect(outcome(text, parse(text))).toEqual(outcome(FEED));
});

test('a damaged feed reads the same with an earlier parse as without', () => {
  const splinters = ['', '<', '"', '<![CDATA[', ']]>', '<!--', '-->', '</item>', '<item>', '<x>', '</channel>'];
  const edit = fc.tuple(
    fc.integer({ min: FEED.indexOf('<channel>'), max: FEED.length }),
    fc.nat(9),
    fc.constantFrom(...splinters),
  );
  const edited = (text, [at, length, added]) => text.slice(0, at) + added + text.slice(at + length);
  const holds = fc.property(edit, edit, (first, second) => {
    const before = edited(FEED, first);
    fc.pre('feed' in outcome(before));
    const after = edited(before, second);
    expect(outcome(after, parse(before))).toEqual(outcome(after));
  });
  fc.assert(holds, { ...property, numRuns: property.numRuns / 2 });
});

test('notes that are converted only in part start as the whole does', () => {
  const pieces = ['<p>', '<br>', '<li>', '  ', '\n', 'some words', '&amp;', '&hellip;', '😀', '<', '<!--', '-->'];
  const link = `<a href="https://pod.test/${'x'.repeat(150)}">`;
  const html = fc.array(fc.constantFrom(...pieces, link, '</a>'), { maxLength: 300, size: 'max' });
  const holds = fc.property(html, fc.integer({ min: 2, max: 200 }), fc.boolean(), (parts, maxChars, links) => {
    const notes = parts.join('');
    expect(plainText(notes, { links, maxChars })).toBe(clip(plainText(notes, { links }), maxChars));
  });
  fc.assert(holds, property);
});

test('the short cut for escaped markup reads as the general decoder does', () => {
  const pieces = [
    '&lt;',
    '&gt;',
    '&quot;',
    '&#60;',
    '&#62;',
    '&#34;',
    '&amp;',
    '&',
    'lt;',
    '&quo',
    '&#6',
    ';',
    'é👩',
    ' ',
  ];
  const texts = fc.array(fc.constantFrom(...pieces), { minLength: 60, maxLength: 200 }).map((parts) => parts.join(''));
  const decode = entityDecoder(new Map());
  fc.assert(
    fc.property(texts, (text) => decode(text) === decodeHTMLStrict(text)),
    property,
  );
});

test('the short cut for usual dates reads as the general reader does', () => {
  const zones = fc.constantFrom('GMT', '+0000', '-0000', '-0030', '+0530', '-0800', '+1400', '+1500');
  const moments = fc.date({ min: new Date('1999'), max: new Date('2101'), noInvalidDate: true });
  const holds = fc.property(moments, zones, (moment, zone) => {
    const written = moment.toUTCString().replace('GMT', zone);
    expect(readDate(written)).toEqual(readDate(` ${written}`));
  });
  fc.assert(holds, property);
});
