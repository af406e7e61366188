// Tells a token in a URL from a word, by its look alone.

const MIN_TOKEN_CHARS = 8;
const MIN_OPAQUE_CHARS = 16;
/** Few words are this long, and words strung together can be a token too. */
const LONGER_THAN_A_WORD = 16;
const LONGER_THAN_A_NAME = 20;

function isSpeakable(word: string): boolean {
  if (/^\d{1,4}$/.test(word)) return true;
  if (!/^\p{L}+$/u.test(word)) return false;
  if (word.length <= 3 || /[^a-z]/i.test(word)) return true;
  // These pairs are one sound each.
  const sounds = word.toLowerCase().replace(/sch|[cgpst]h|ng|ck|([a-z])\1(?<![aeiou])/g, 'c');
  const vowels = sounds.match(/[aeiouy]/g)?.length ?? 0;
  return (
    vowels >= sounds.length / 7 &&
    !/[^aeiouy]{5}|q[^u]|[jx][^aeiouycpt]|[^aeiouydnr][jxq]|[fv][^aeiouylrstfc]/.test(sounds)
  );
}

/** Whether it reads as words, such as `podcasts`, `night-radio` or `NightRadio`. */
function readsAsWords(text: string): boolean {
  const words = text.split(/[-_+.,/ ]+|(?<=\p{Ll})(?=\p{Lu})/u).filter(Boolean);
  const averageChars = words.join('').length / words.length;
  return words.every(isSpeakable) && (words.length < 3 || averageChars > 3.5) && /\p{L}/u.test(text);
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
  return !readsAsWords(value);
}
