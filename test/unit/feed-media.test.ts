// Which of the things that an item offers are its audio and its cover.
import { describe, expect, test } from 'vitest';
import { chooseEnclosure } from '../../src/feed/enclosures.ts';
import { parseFeed } from '../../src/feed/parse.ts';

const HOST = 'https://pod.test/';

function read(inside) {
  const item = `<item><title>The Lighthouse</title><pubDate>1 Mar 2024 12:00 GMT</pubDate>${inside}</item>`;
  const xml = `<rss><channel><language>en-gb</language>${item}</channel></rss>`;
  return parseFeed(Buffer.from(xml), { url: HOST }).feed;
}

const enclosure = (url, more = 'type="audio/mpeg"') => `<enclosure url="${url}" ${more}/>`;
const content = (url, more = '') => `<media:content url="${url}" type="audio/mpeg" ${more}/>`;
const group = (...contents) => `<media:group>${contents.join('')}</media:group>`;
const alternate = (more, ...sources) =>
  `<podcast:alternateEnclosure type="audio/opus" ${more}>${sources.map((source) => `<podcast:source ${source}/>`).join('')}</podcast:alternateEnclosure>`;
const MAIN = enclosure('main.mp3');

describe('with `prefer: opus`, the episode is', () => {
  test.each([
    ['an alternate', MAIN + alternate('', 'uri="a.opus"'), 'a.opus'],
    ['an alternate of the default group', MAIN + alternate('rel="default" lang="en-US"', 'uri="a.opus"'), 'a.opus'],
    ['no torrent', MAIN + alternate('', 'uri="t" contentType="application/x-bittorrent"', 'uri="a.opus"'), 'a.opus'],
    ['no torrent that only its name shows', MAIN + alternate('', 'uri="a.opus.torrent"'), 'main.mp3'],
    ['no stream', MAIN + alternate('', 'uri="s" contentType="application/x-mpegURL"'), 'main.mp3'],
    ['no onion address', MAIN + alternate('', 'uri="http://x.onion/a.opus"', 'uri="a.opus"'), 'a.opus'],
    ['no commentary', MAIN + alternate('rel="commentary"', 'uri="c.opus"'), 'main.mp3'],
    ['no translation', MAIN + alternate('lang="es"', 'uri="es.opus"'), 'main.mp3'],
    ['the default alternate', alternate('', 'uri="a.opus"') + alternate('default="true"', 'uri="b.opus"'), 'b.opus'],
    ['no sample', group(content('s.opus', 'expression="sample"'), content('full.mp3')), 'full.mp3'],
    ["a group's default", group(content('a.mp3'), content('b.mp3', 'isDefault="true"')), 'b.mp3'],
    ['the enclosure before a default', MAIN + group(content('b.mp3', 'isDefault="true"')), 'main.mp3'],
    ['a file beside a stream', enclosure('live.m3u8') + MAIN, 'main.mp3'],
    ['a file with the type of a stream', enclosure('a.mp3', 'type="application/x-mpegURL"'), 'a.mp3'],
    ["under its group's base", `<media:group xml:base="g/">${content('a.mp3')}</media:group>`, 'g/a.mp3'],
  ])('%s', (_, inside, name) => {
    const { items, warnings } = read(inside);
    expect([chooseEnclosure(items[0].enclosures, ['opus']).url, warnings]).toEqual([HOST + name, []]);
  });
});

test('an item is known by the same address, whichever is marked as the default', () => {
  const linkOf = (more) => read(group(content('a.mp3'), content('b.mp3', more))).items[0].link;
  expect(linkOf('isDefault="true"')).toBe(linkOf(''));
});

test.each([
  [enclosure('list.m3u8?token=1'), 'HLS'],
  [enclosure('list', 'type="application/vnd.apple.mpegurl"'), 'HLS'],
  [content('live', 'expression="nonstop"'), 'a stream'],
  [enclosure('a.mp3.torrent', 'type="application/x-bittorrent"'), 'a torrent'],
  [enclosure('magnet:?xt=urn:btih:0'), 'a torrent'],
  [content('a.mp3', 'expression="sample"'), 'a sample'],
  [enclosure('a.jpg', 'type="image/jpeg"'), 'no audio'],
])('an item with only %s is skipped by name', (inside, reason) => {
  expect(read(inside)).toMatchObject({ items: [], warnings: [expect.stringMatching(`${reason}.*"The Lighthouse"`)] });
});

describe('several enclosures', () => {
  const sized = (urls) => urls.map((url, index) => enclosure(url, `length="${index + 1}000"`)).join('');

  test.each([
    [['1.mp3', '2.mp3']],
    [['show-a.mp3', 'show-b.mp3', 'show-c.mp3']],
    [['a/default.mp3', 'b/default.mp3']],
    [['get?id=1', 'get?id=2']],
    [['part1.mp3', 'part2.m4a']],
  ])('are parts: %j', (urls) => {
    expect(read(sized(urls))).toMatchObject({
      items: [{ parts: urls.length }],
      warnings: [expect.stringMatching(/parts are left out.*"The Lighthouse"/)],
    });
  });

  test.each([
    [['7.mp3', '7.m4a', '7.opus']],
    [['7.mp3', '7.mp3']],
    [['7-64k.mp3', '7-128k.mp3', '7.mp3']],
    [['7_64kbps.mp3', '7_hq.mp3']],
    [['low/7.mp3', 'high/7.mp3']],
    [['7.mp3', 'https://mirror.test/files/7.mp3']],
    [['7.mp3', 'slides.pdf', 'handout.pdf']],
  ])('are one recording: %j', (urls) => {
    const { items, warnings } = read(sized(urls));
    expect([items[0].parts, warnings]).toEqual([undefined, []]);
  });
});

test.each([
  ['a video', '<podcast:image href="loop" type="video/mp4"/>'],
  ['a video with no type', '<podcast:image href="loop.mp4"/>'],
  ['a banner', '<podcast:image href="b.jpg" purpose="banner"/>'],
  ["a publisher's logo", '<podcast:image href="p.jpg" purpose="publisher"/>'],
  ['a wide picture', '<podcast:image href="w.jpg" purpose="artwork" aspect-ratio="16/9"/>'],
  ['a picture with a wide size', '<podcast:image href="w.jpg" width="1200" height="400"/>'],
  ['an empty element', '<itunes:image href=""/>'],
])('%s is not the cover', (_, wrong) => {
  const right = '<podcast:image href="cover.jpg" aspect-ratio="1/1" width="3000"/>';
  expect([wrong, wrong + right].map((images) => read(MAIN + images).items[0].image)).toEqual([
    undefined,
    `${HOST}cover.jpg`,
  ]);
});

test.each([
  ['<podcast:episode>2.5</podcast:episode>', 2.5],
  ['<itunes:episode>bonus</itunes:episode><podcast:episode display="2½">2.5</podcast:episode>', 2.5],
  ['<itunes:episode>007</itunes:episode>', 7],
  ['<itunes:episode>1e3</itunes:episode>', undefined],
])('the number in %s', (inside, number) => {
  expect(read(MAIN + inside).items[0].number).toBe(number);
});
