/** What the feed reader calls an item that has no title. */
export const UNTITLED = 'Untitled';

const MIN_SHARED_CHARS = 4;

function lettersOf(title: string): string {
  return title
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

const numbersOf = (title: string) => title.match(/\p{N}+/gu)?.join(' ');

/** `near` is the same title with other punctuation, or with words added that hold no number. */
export function compareTitles(one: string, other: string): 'same' | 'near' | 'differs' | 'silent' {
  if (one === UNTITLED || other === UNTITLED) return 'silent';
  if (one === other) return 'same';
  if (numbersOf(one) !== numbersOf(other)) return 'differs';
  const [shorter = '', longer = ''] = [lettersOf(one), lettersOf(other)].sort((a, b) => a.length - b.length);
  return shorter.length >= MIN_SHARED_CHARS && longer.includes(shorter) ? 'near' : 'differs';
}

/** Whether two titles differ only by markup, as when version 0.1 read a plain title as HTML. That is no correction. */
export function differOnlyByMarkup(one: string, other: string): boolean {
  const markup = /<[^<>]*>|&#?\w+;/g;
  const [bareOne, bareOther] = [one.replace(markup, ''), other.replace(markup, '')];
  return (bareOne !== one || bareOther !== other) && lettersOf(bareOne) === lettersOf(bareOther);
}
