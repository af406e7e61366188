import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rss } from '../../fixtures/rss.mjs';
import { Failed } from '../../src/failure/failure.ts';
import { readDate } from '../../src/feed/dates.ts';
import { chooseEnclosure } from '../../src/feed/enclosures.ts';
import { plainText } from '../../src/feed/html.ts';
import { formatOpml, parseOpml } from '../../src/feed/opml.ts';
import { parseFeed } from '../../src/feed/parse.ts';
import { property } from '../support/seeds.ts';
import { parseWithDetails } from './parsing.ts';

const ORIGIN = { url: 'https://pod.test/show/feed.xml' };
const item = (number, fields) => ({
  title: `Part ${number}`,
  guid: `00${number}`,
  date: '1 Mar 2024 12:00 GMT',
  url: `https://pod.test/${number}.mp3?a=1&copy=2`,
  ...fields,
});
const CLEAN = rss([
  item(1, { title: 'Café – “x” & €', notes: 'NOTES', extra: '<itunes:season>2</itunes:season>' }),
  item(2),
]);
const read = (text, origin = ORIGIN) => parseFeed(Buffer.from(text), origin).feed;
const withoutNotes = (feed) => ({ ...feed, items: feed.items.map((item) => ({ ...item, detailsSum: undefined })) });
const cp1252 = (text) =>
  Buffer.from(text.replace('–', '\x96').replace('“', '\x93').replace('”', '\x94').replace('€', '\x80'), 'latin1');

function failureOf(text, origin) {
  try {
    read(text, origin);
  } catch (error) {
    if (error instanceof Failed) return error.failure;
    throw error;
  }
}

describe('a feed reads like the clean one', () => {
  test.each(
    Object.entries({
      'with a byte-order mark': `\ufeff${CLEAN}`,
      'in UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le'),
      'in big-endian UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
      'in Windows-1252, declared as UTF-8': cp1252(CLEAN),
      'in Windows-1252, declared as Latin-1': cp1252(CLEAN.replace('UTF-8', 'ISO-8859-1')),
      'in UTF-8, declared as UTF-16': CLEAN.replace('UTF-8', 'UTF-16'),
      'in UTF-8, declared as Latin-1': CLEAN.replace('UTF-8', 'ISO-8859-1'),
      'in UTF-8 with one Latin-1 byte': Buffer.from(
        Buffer.from(CLEAN).toString('latin1').replace('\xc3\xa9', '\xe9'),
        'latin1',
      ),
      'with junk around it': `<br /><b>Warning</b>: x < y in feed.php\n${CLEAN}<!-- cached --><script>if (a<b) {}</script>\0`,
      'with bare ampersands': CLEAN.replaceAll('&#38;', '&'),
      'with HTML entities': CLEAN.replace('é', '&eacute;').replace('–', '&#150;').replace('€', '&#x20AC;'),
      'with its own entities': CLEAN.replace(
        '<rss',
        '<!DOCTYPE rss [<!ENTITY c "Caf&e;"> <!ENTITY e "é">]><rss',
      ).replace('Café', '&c;'),
      'with CDATA amid text': CLEAN.replace('– “x”', '<![CDATA[– “x”]]>'),
      'with raw HTML': CLEAN.replace('NOTES', '<p>a < b<br><img src=x.png alt="a > b"><li>it\'s</b><title>t</title>'),
      'with an unclosed element': CLEAN.replace('NOTES</description>', 'NOTES').replace(
        '<guid>002</guid>',
        '<guid>002',
      ),
      'with notes cut inside CDATA': CLEAN.replace('NOTES', '<![CDATA[cut').replace('Part 2', '<![CDATA[Part 2]]>'),
      'with notes cut inside a comment': CLEAN.replace('NOTES', 'cut <!-- here'),
      'with XML quoted in its notes': CLEAN.replace('NOTES', '<![CDATA[</description></item><item>]]>'),
      'with an unclosed item': CLEAN.replace('</item>', ''),
      'with control characters': CLEAN.replace('Café', 'Ca\x00\x1b[31mf&#27;é\u202e'),
      'with another prefix': CLEAN.replaceAll('itunes:', 'it:').replace('xmlns:itunes', 'xmlns:it'),
      'with a prefix declared on the channel': CLEAN.replaceAll('itunes:', 'it:').replace(
        '<channel',
        '<channel xmlns:it="http://www.itunes.com/dtds/podcast-1.0.dtd"',
      ),
      'with an item in a comment before its own': CLEAN.replace('<channel>', '<!-- <item></item> --><channel>'),
      'with an unclosed element before its items': CLEAN.replace('<item>', '<generator>x<item>'),
      'with an undeclared prefix': CLEAN.replace(/xmlns:itunes="[^"]*"/, ''),
      'with loose attributes': CLEAN.replace(/url="([^"]*)"/g, "URL = ' $1 ' __proto__='x'").replaceAll(
        '"audio/mpeg"',
        'audio/mpeg ',
      ),
      'with awkward element names': CLEAN.replace('<item>', '<item><constructor>x</constructor><toString/>'),
      'with relative URLs': CLEAN.replaceAll('https://pod.test/', '../'),
      'with CRLF': CLEAN.replaceAll('\n', '\r\n'),
    }),
  )('%s', (_, text) => {
    expect(withoutNotes(read(text))).toEqual(withoutNotes(read(CLEAN)));
  });

  test('which has these values', () => {
    expect(read(CLEAN).items).toMatchObject([
      { title: 'Café – “x” & €', guid: '001', season: 2, enclosures: [{ url: 'https://pod.test/1.mp3?a=1&copy=2' }] },
      { guid: '002' },
    ]);
  });
});

test.each([
  ['Shift_JIS', undefined, '\x93\xfa\x96\x7b', '日本'],
  ['UTF-8', 'text/xml; charset=windows-1251', '\xcc\xe8\xf0', 'Мир'],
])('an encoding is taken from the declaration or the header (%s, %s)', (declared, contentType, title, expected) => {
  expect(read(Buffer.from(rss([], { title }).replace('UTF-8', declared), 'latin1'), { contentType }).title).toBe(
    expected,
  );
});

test('Atom, Media RSS and Podcasting 2.0 are read, and `prefer` picks among enclosures', () => {
  const { feed, details } = parseWithDetails(
    Buffer.from(`<a:feed xmlns:a="http://www.w3.org/2005/Atom" xmlns:m="http://search.yahoo.com/mrss/" xml:base="https://pod.test/x/">
      <a:title type="html">A &lt;b>show&lt;/b></a:title><a:author><a:name>The station</a:name></a:author>
      <a:entry><a:id>urn:1</a:id><a:title>One</a:title><a:updated>2024-03-01T23:30:00-05:00</a:updated>
        <a:content type="xhtml"><div><p>Hi</p></div></a:content>
        <a:link rel="enclosure" href="1.jpg" type="image/jpeg"/><a:link rel="enclosure" href="1.mp4" type="video/mp4"/>
        <m:group><m:content url="1.mp3" type="audio/mpeg" fileSize="7"/></m:group>
        <podcast:alternateEnclosure type="audio/opus"><podcast:source uri="ipfs://x"/><podcast:source uri="1"/></podcast:alternateEnclosure>
        <psc:chapters><psc:chapter start="1:02.5" title="B"/><psc:chapter start="0" title="A"/></psc:chapters>
      </a:entry></a:feed>`),
  );
  expect(feed).toMatchObject({
    title: 'A show',
    author: 'The station',
    items: [{ guid: 'urn:1', date: '2024-03-01T23:30:00-05:00' }],
  });
  expect(details).toMatchObject([{ notes: '<div><p>Hi</p></div>', chapters: [{ title: 'A' }, { startMs: 62_500 }] }]);
  const chosen = [[], ['flac', 'opus'], ['video'], ['audio/mp3']].map(
    (prefer) => chooseEnclosure(feed.items[0].enclosures, prefer).url,
  );
  expect(chosen).toEqual(['1.mp3', '1', '1.mp4', '1.mp3'].map((name) => `https://pod.test/x/${name}`));
});

test('a bad item is a warning, and no feed reaches a local file', () => {
  const text = rss([
    item(1, { url: 'file:///etc/passwd' }),
    item(2, { url: '/etc/passwd' }),
    item(3, { date: 'soon', title: 'FILE' }),
  ]);
  const feed = read(
    text.replace('<rss', '<!DOCTYPE rss [<!ENTITY f SYSTEM "file:///etc/passwd">]><rss').replace('FILE', '&f;'),
    {},
  );
  expect(feed.items.map(({ title }) => title)).toEqual(['&f;']);
  expect(feed.warnings).toEqual([
    expect.stringMatching(/Skipped.*"Part 1" and 1 more/),
    expect.stringContaining('unreadable'),
  ]);
});

describe('a feed is refused', () => {
  test('when cut at any length', () => {
    for (let length = 0; length < CLEAN.trimEnd().length; length++)
      expect(failureOf(CLEAN.slice(0, length))?.kind, `at ${length}`).toMatch(/truncated-feed|not-a-feed/);
    expect(failureOf(CLEAN.replace('NOTES', '<![CDATA[</channel></rss>').split('</description>')[0]).kind).toBe(
      'truncated-feed',
    );
  });

  test('when it is a web page, with the feed that it advertises', () => {
    const page = '<!DOCTYPE html><html><LINK href="../rss?a=1&amp;b" type="application/rss+xml"><feed>x</feed></html>';
    expect(failureOf(page)).toEqual({ kind: 'web-page', feedLink: 'https://pod.test/rss?a=1&b' });
  });

  test('when it nests or expands beyond the limits', () => {
    const laughs = Array.from({ length: 12 }, (_, n) => `<!ENTITY e${n} "${`&e${n + 1};`.repeat(10)}">`).join('');
    expect(failureOf(`<!DOCTYPE rss [${laughs}]>${CLEAN.replace('NOTES', '&e0;')}`)).toMatchObject({
      what: 'XML entity expansion',
    });
    expect(failureOf(CLEAN.replace('<item>', '<x>'.repeat(100_000)))).toMatchObject({ what: 'XML nesting' });
  });
});

describe('properties', () => {
  test('a damaged feed parses or is refused, and yields no control character', () => {
    const splinter = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom(
        '<',
        '>',
        '"',
        "'",
        '&',
        '<![CDATA[',
        ']]>',
        '<!--',
        '</item>',
        '<title>',
        '<a b="',
        '<?',
        '<:>',
        '\x1b[2J',
      ),
    );
    const edits = fc.array(fc.tuple(fc.nat(CLEAN.length), fc.nat(20), splinter), { maxLength: 6 });
    const holds = fc.property(edits, (changes) => {
      const text = changes.reduce(
        (xml, [at, length, added]) => xml.slice(0, at) + added + xml.slice(at + length),
        CLEAN,
      );
      const titles = failureOf(text) ? [] : read(text).items.map(({ title }) => title);
      expect(titles.join()).not.toMatch(/\p{Cc}/u);
    });
    fc.assert(holds, { ...property, numRuns: property.numRuns * 5 });
  });

  test('a guid comes back as it was written', () => {
    const guids = fc.string({ unit: 'grapheme', minLength: 1 }).filter((guid) => guid === guid.trim());
    fc.assert(
      fc.property(guids, (guid) => read(rss([item(1, { guid })])).items[0].guid === guid),
      property,
    );
  });

  test('subscriptions go round through OPML', () => {
    const subscriptions = fc.array(
      fc.record({
        url: fc.webUrl({ withQueryParameters: true }).map((url) => new URL(url).href),
        title: fc.stringMatching(/^[A-Z][&<>"'a;#]*$/),
      }),
    );
    fc.assert(
      fc.property(
        subscriptions,
        (list) => void expect(parseOpml(Buffer.from(formatOpml(list)), 'x').subscriptions).toEqual(list),
      ),
      property,
    );
  });
});

test.each([
  ['Fri, 01 Mar 2024 23:30:05 -0800', '2024-03-01T23:30:05-08:00', false],
  ['Friday, 1 March 24 9:05 PM EDT', '2024-03-01T21:05:00-04:00', false],
  ['March 1st, 2024 09:05:00 GMT+0530 (IST)', '2024-03-01T09:05:00+05:30', false],
  ['Fri Mar 1 09:05:00 CEST 2024', '2024-03-01T09:05:00+02:00', false],
  ['2024-03-01T09:05:00.123Z', '2024-03-01T09:05:00Z', false],
  ['mar, 02 ene 2024 10:00:00 +0100', '2024-01-02T10:00:00+01:00', false],
  ['Di, 5. März 2024 10:00 MEZ', '2024-03-05T10:00:00+01:00', false],
  ['jeu., 15 août 2024 10:00 UTC', '2024-08-15T10:00:00Z', false],
  ['3 декабря 2024 10:00 MSK', '2024-12-03T10:00:00+03:00', false],
  ['2024年3月1日', '2024-03-01T00:00:00Z', true],
  ['01.03.2024 10:00', '2024-03-01T10:00:00Z', true],
  ['03/25/2024', '2024-03-25T00:00:00Z', true],
  ['Sept 2024', '2024-09-01T00:00:00Z', true],
  ['1 Mar 2024 10:00 IST', '2024-03-01T10:00:00Z', true],
  ['1 Mar 2024 24:28:205 CST', '2024-03-01T00:00:00-06:00', true],
  ['05 Mar 2024 10:00:00 0000', '2024-03-05T10:00:00Z', true],
  ['Mar 5, 2024 at 10am', '2024-03-05T00:00:00Z', true],
  ['01/03/2024'],
  ['31 Feb 2024 10:00 GMT'],
  ['Fri, 01 Mar 10:00 GMT'],
  ['yesterday'],
])('the date %s', (written, date, assumed) => {
  expect(readDate(written)).toEqual(date && { date, assumed });
});

test('an emoji may be written as two halves', () => {
  expect(read(CLEAN.replace('Night Radio', '&#55357;&#56832;&#xD83D;&#xDE00;')).title).toBe('😀😀');
});

test('show notes become plain text', () => {
  const html =
    '<style>p{}</style><p>One &amp;\n two<br>three</p><ul><li>1 < 2</li><li><a href="https://x.test">https://x.test</a></li></ul>\x1b';
  expect(plainText(html, { links: true })).toBe('One & two\nthree\n\n- 1 < 2\n- https://x.test');
});
