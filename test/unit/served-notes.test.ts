import fc from 'fast-check';
import { expect, test } from 'vitest';
import { safeNotes } from '../../src/serve/notes.ts';

test.each([
  ['One\nTwo', 'One<br>Two'],
  ['<P class="a">One</P>\n<p>Two</p>', '<p>One</p>\n<p>Two</p>'],
  ['1 < 2 > 0 &amp; <3', '1 &lt; 2 &gt; 0 &amp; &lt;3'],
  ['<h1>Guests</h1><div style="position:fixed">Us</div>', '<h4>Guests</h4><p>Us</p>'],
  ["<a target=x href='https://a.test/?b=1&amp;c=\"'>A</a>", '<a href="https://a.test/?b=1&amp;c=&quot;">A</a>'],
  ['<a href="mailto:us@a.test">A</a>', '<a href="mailto:us@a.test">A</a>'],
  ['<a href=" jav&#97;script:alert(1)">A</a>', '<a>A</a>'],
  ['<a href="../feeds.opml">A</a>', '<a>A</a>'],
  ['<img src="https://a.test/pixel.gif">A<style>p{}</style><!-- B -->', 'A'],
  ['<iframe src="https://a.test/"/>A <svg/>B <svg><text>C</text></svg>', 'A B'],
  ['On the <title> and <script> tags, and more', 'On the  and  tags, and more'],
])('%s becomes %s', (notes, html) => {
  expect(safeNotes(notes)).toBe(html);
});

test('whatever goes in, only the known tags come out, with no attribute but a web link', () => {
  const pieces =
    '<|>|/|"|\'|=| |\n|\0|<!--|-->|<a |<p|<script|</script>|<svg|<img |href=|onload=|https://a|javascript:|&quot;|&#|x';
  const notes = fc.array(fc.constantFrom(...pieces.split('|')), { maxLength: 30, size: 'max' });
  const knownTag = /<\/?(p|br|a|s)>|<a href="https:\/\/[^"<>\s]+">/g;
  fc.assert(
    fc.property(notes, (parts) => !/[<>]/.test(safeNotes(parts.join('')).replace(knownTag, ''))),
    { seed: 1, numRuns: 3000 },
  );
});
