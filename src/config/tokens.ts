// Tells a token in a URL from a word, by its look alone.

const MIN_TOKEN_CHARS = 8;
const MIN_OPAQUE_CHARS = 16;
/** On average. Random capitals cut a token into shorter pieces. */
const MIN_WORD_CHARS = 3;
/** Few words are this long, and words strung together can be a token too. */
const LONGER_THAN_A_WORD = 16;
const LONGER_THAN_A_NAME = 20;

/** The consonants that commonly follow each consonant in a word. Random letters soon break the rule. */
const FOLLOWERS: Record<string, string> = {
  b: 'bjlrst',
  c: 'chklqrst',
  d: 'cdgjlmnrsvw',
  f: 'flrst',
  g: 'ghlmnrst',
  h: 'lmnrst',
  k: 'lns',
  l: 'bcdfgklmpstv',
  m: 'blmnps',
  n: 'cdfgjklmnqrstv',
  p: 'hlmprst',
  r: 'bcdfgklmnprstvw',
  s: 'cfhklmnpqstw',
  t: 'chlmrstwz',
  w: 'hlnrs',
  x: 'cpt',
};

function isSpeakable(word: string): boolean {
  const pairs = word.toLowerCase().matchAll(/([b-df-hj-np-tv-xz])(?=([b-df-hj-np-tv-xz]))/g);
  return (
    /^\p{Lu}?\p{Ll}+$|^\p{Lu}+$/u.test(word) &&
    !/q[^u]/i.test(word) &&
    [...pairs].every(([, first = '', next = '']) => FOLLOWERS[first]?.includes(next))
  );
}

/** Whether it reads as words, such as `podcasts`, `night-radio-2` or `NightRadio`. */
function readsAsWords(text: string): boolean {
  // A year or a short form such as mp3 says nothing either way.
  const parts = text.split(/[-_+.,/ ]+/).filter((part) => !/^(\d{4}|.{0,3})$/.test(part));
  const words = parts.flatMap((part) => part.split(/(?<=\p{Ll})(?=\p{Lu})/u));
  return words.length > 0 && words.every(isSpeakable) && words.join('').length / words.length > MIN_WORD_CHARS;
}

/** Whether a segment of a URL that is known to hold a token may be that token. */
export function mayBeToken(segment: string): boolean {
  if (segment.length < MIN_TOKEN_CHARS) return false;
  const tooLong = /^\p{L}+$/u.test(segment) ? LONGER_THAN_A_WORD : LONGER_THAN_A_NAME;
  return /\d/.test(segment) || segment.length >= tooLong || !readsAsWords(segment);
}

/** Whether a query value is a key by its look, whatever its name. */
export function isOpaque(value: string): boolean {
  if (value.length < MIN_OPAQUE_CHARS || !/^[\w.~+/=:|!*$-]+$/.test(value) || value.includes('://')) return false;
  const isMixed = /\d/.test(value) && /[a-z]/i.test(value);
  if (value.length >= LONGER_THAN_A_NAME && (isMixed || /^[a-z]+$/i.test(value))) return true;
  return /^([a-z]+|[A-Z]+)$/.test(value) || !readsAsWords(value);
}
