import { describe, expect, test } from 'vitest';
import { rss } from '../../fixtures/rss.mjs';
import { isOpenEnded } from '../../src/feed/ending.ts';
import { advertisedFeeds, plainText } from '../../src/feed/html.ts';
import { parseOpml } from '../../src/feed/opml.ts';
import { parseFeed } from '../../src/feed/parse.ts';
import { parseWithDetails } from './parsing.ts';

const HOST = 'https://pod.test/';
const parse = (text) => parseWithDetails(text, { url: `${HOST}feed` });
const AUDIO = '<link rel="enclosure" href="1.mp3"/>';
const atom = (inside) => `<feed xmlns="http://www.w3.org/2005/Atom"><entry>${inside}</entry></feed>`;

const RDF = `<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/"
  xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:e="http://purl.oclc.org/net/rss_2.0/enc#">
  <channel r:about="x"><title>Night Radio</title><image r:resource="c.jpg"/><items><r:Seq><r:li r:resource="urn:1"/></r:Seq></items></channel>
  <image r:about="c.jpg"><url>c.jpg</url></image>
  <item r:about="urn:1"><title>Vec&lt;T&gt;</title><dc:date>2024-03-01T12:00:00+01:00</dc:date>
    <e:enclosure r:resource="1.mp3" e:type="audio/mpeg" e:length="7"/></item>
  <item r:about="12345678901234567891"><title>Two</title><dc:date>2024-03-02T12:00:00Z</dc:date>
    <e:enclosure><e:Enclosure><e:url>2.mp3</e:url><e:type>audio/mpeg</e:type></e:Enclosure></e:enclosure></item>
</r:RDF>`;

const JSON_FEED = `{ "version": "https://jsonfeed.org/version/1.1", "title": "Night Radio", "icon": "c.jpg",
  "next_url": "page2.json", "authors": [{ "name": "The station" }], "items": [
  { "id": "urn:1", "title": "Vec<T>", "date_published": "2024-03-01T12:00:00+01:00", "content_text": "a <b> &amp;\\nc",
    "attachments": [{ "url": "1.mp3", "mime_type": "audio/mpeg", "size_in_bytes": 7, "duration_in_seconds": 61 }] },
  { "id": 12345678901234567891, "title": "Two", "date_modified": "2024-03-02T12:00:00Z",
    "attachments": [{ "url": "2.mp3", "mime_type": "audio/mpeg" }] } ] }`;

describe.each(Object.entries({ 'RSS 1.0': RDF, 'JSON Feed': JSON_FEED }))('%s', (_, text) => {
  test.each([text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`, 'utf16le')])('is read (%#)', (saved) => {
    expect(parse(saved).feed).toMatchObject({
      title: 'Night Radio',
      image: `${HOST}c.jpg`,
      warnings: [],
      items: [
        {
          guid: 'urn:1',
          title: 'Vec<T>',
          date: '2024-03-01T12:00:00+01:00',
          enclosures: [{ url: `${HOST}1.mp3`, type: 'audio/mpeg', bytes: 7 }],
        },
        { guid: '12345678901234567891', date: '2024-03-02T12:00:00Z', enclosures: [{ url: `${HOST}2.mp3` }] },
      ],
    });
  });

  test('is refused when cut, and is seen to be cut before it is parsed', () => {
    const cut = text.slice(0, -30);
    expect(() => parse(cut)).toThrow(expect.objectContaining({ failure: { kind: 'truncated-feed' } }));
    expect([cut, text].map((part) => isOpenEnded(Buffer.from(part)))).toEqual([true, false]);
  });
});

test("a JSON Feed's pages, author, duration and plain notes are read", () => {
  const { feed, details } = parse(JSON_FEED);
  expect(feed).toMatchObject({ nextPage: `${HOST}page2.json`, author: 'The station', items: [{ seconds: 61 }, {}] });
  expect(plainText(details[0].notes)).toBe('a <b> &amp;\nc');
});

test('a JSON Feed with values of the wrong kind loses only those, and other JSON is no feed', () => {
  const items = [null, 7, { title: {}, attachments: 'x' }, { title: [], attachments: [null, { url: '1.mp3' }] }];
  const { feed } = parse(JSON.stringify({ version: 'https://jsonfeed.org/version/1', authors: 3, items }));
  expect(feed.items).toMatchObject([{ title: 'Untitled', enclosures: [{ url: `${HOST}1.mp3` }] }]);
  expect(() => parse('{"items":[]}')).toThrow(expect.objectContaining({ failure: { kind: 'not-a-feed' } }));
});

test('a JSON Feed with a syntax error is not called truncated', () => {
  const text = JSON_FEED.replace('61', 'NaN');
  expect(() => parse(text)).toThrow(
    expect.objectContaining({
      failure: expect.objectContaining({ message: expect.stringContaining('not valid JSON') }),
    }),
  );
  expect(isOpenEnded(Buffer.from(text))).toBe(false);
  for (let length = 1; length < JSON_FEED.length; length++)
    expect(isOpenEnded(Buffer.from(JSON_FEED.slice(0, length))), `at ${length}`).toBe(true);
});

describe('Atom', () => {
  test.each([
    ['type="text"', 'Use &lt;b&gt; &amp;amp; &lt;/b&gt;', 'Use <b> &amp; </b>'],
    ['', 'Why &lt;b&gt; is back', 'Why <b> is back'],
    ['', 'A &lt;b&gt;bold&lt;/b&gt; Q&amp;amp;A', 'A bold Q&A'],
    ['type="html"', '&lt;b&gt;Vec&amp;lt;T&amp;gt;&lt;/b&gt;', 'Vec<T>'],
    ['type="xhtml"', '<x:div xmlns:x="http://www.w3.org/1999/xhtml"><x:code>Vec&lt;b&gt;</x:code></x:div>', 'Vec<b>'],
  ])('text with %j: %s', (type, written, text) => {
    const { feed, details } = parse(
      atom(`<title ${type}>${written}</title><summary ${type}>${written}</summary>${AUDIO}`),
    );
    expect([feed.items[0].title, plainText(details[0].notes)]).toEqual([text, text]);
  });

  test.each([
    ['<link rel="http://www.iana.org/assignments/relation/enclosure" href="1.mp3"/>', '1.mp3'],
    ['<link rel="enclosure" xml:base="audio/" href="1.mp3"/>', 'audio/1.mp3'],
    ['<content type="audio/mpeg" xml:base="audio/" src="1"/>', 'audio/1'],
    [`<content type="audio/mpeg" src="2.mp3"/>${AUDIO}`, '1.mp3'],
    ['<content type="text/html" src="1.html"/>', undefined],
  ])('the audio in %s', (inside, path) => {
    expect(parse(atom(inside)).feed.items[0]?.enclosures[0].url).toBe(path && HOST + path);
  });

  test('a file in Base64 is not the notes', () => {
    const inside = `<content type="image/png">iVBORw0K</content><summary>About it</summary>${AUDIO}`;
    expect(parse(atom(inside)).details[0].notes).toBe('About it');
  });

  test("a local file's own address counts, even after its entries", () => {
    const text = atom(AUDIO).replace('</feed>', `<link rel="self" href="${HOST}show/feed"/></feed>`);
    expect(parseFeed(Buffer.from(text)).feed.items).toMatchObject([{ enclosures: [{ url: `${HOST}show/1.mp3` }] }]);
  });
});

test('what a feed says of its podcast is read', () => {
  const extra = `<description><![CDATA[<p>One</p><p>Two &amp; three</p>]]></description><language>en-gb</language>
    <atom:link rel="self" href="self"/><link>/home</link><itunes:explicit>Yes</itunes:explicit>
    <itunes:category text="Society &amp; Culture"><itunes:category text="Documentary"/></itunes:category>`;
  expect(parse(rss([], { extra })).feed).toMatchObject({
    description: 'One\n\nTwo & three',
    language: 'en-gb',
    website: `${HOST}home`,
    explicit: true,
    categories: ['Society & Culture', 'Documentary'],
  });
});

test('a page lists each feed that it advertises, once', () => {
  const link = (href, type, title = '') =>
    `<link rel=alternate type="application/${type}" href='${href}' title="${title}">`;
  const page = `<base href="/show/">${link('mp3', 'rss+xml', 'Q&amp;A')}<!-- ${link('old', 'rss+xml')} -->
    ${link('json', 'feed+json')}${link('mp3', 'atom+xml')}${link('api', 'json')}`;
  expect(advertisedFeeds(page, HOST)).toEqual([{ url: `${HOST}show/mp3`, title: 'Q&A' }, { url: `${HOST}show/json` }]);
});

test('OPML comments are left out with all that is in them, and an included list is named', () => {
  const opml = `<opml><body><outline text="Kept" isComment="false" xmlUrl="${HOST}1"/>
    <outline text="Old" isComment="true"><outline text="Gone" xmlUrl="${HOST}2"/></outline>
    <outline text="More" type="include" url="${HOST}more"/><outline text="Linked" type="link" url="${HOST}x.opml"/>
    <outline text="A site" type="link" url="${HOST}"/></body></opml>`;
  expect(parseOpml(Buffer.from(opml), 'x')).toEqual({
    subscriptions: [{ url: `${HOST}1`, title: 'Kept' }],
    unusable: [],
    warnings: [/"Gone".*comment/, /"More".*another OPML/, /"Linked"/].map((words) => expect.stringMatching(words)),
  });
});
