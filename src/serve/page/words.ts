const MAX_WORDS = 12;

export function wordsOf(query: string): string[] {
  return query.normalize('NFC').split(/\s+/).filter(Boolean).slice(0, MAX_WORDS);
}

/** Text as a search compares it: with no case, accents or curly apostrophes. */
export function searchForm(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/[\u2018\u2019]/g, "'")
    .toLowerCase();
}
