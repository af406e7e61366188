// A half-typed command line, as a shell would read it.

export interface TypedLine {
  /** Without their quotes. The last is the one being typed, and may be empty. */
  words: string[];
  /** The quote that the last word has opened and not closed. */
  openQuote: string | undefined;
}

export function splitLine(line: string): TypedLine {
  const words: string[] = [];
  let word: string | undefined;
  let openQuote: string | undefined;
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    if (!openQuote && /\s/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= '';
    if (character === openQuote) openQuote = undefined;
    else if (!openQuote && /["']/.test(character)) openQuote = character;
    else word += character === '\\' && openQuote !== "'" ? line.charAt(++at) : character;
  }
  return { words: [...words, word ?? ''], openQuote };
}

/** bash inserts a candidate as it is, and a podcast's name comes from its feed: it must stay text. */
export function quoteForBash(text: string, openQuote: string | undefined): string {
  if (!openQuote) return text.replace(/[^\w.,/+\u0080-\uffff-]/g, '\\$&');
  const quoted =
    openQuote === "'" ? text.replaceAll("'", "'\\''") : text.replace(/[\\"$`]/g, '\\$&').replaceAll('!', '"\\!"');
  // bash closes the quote itself, unless the text ends in one.
  return quoted.endsWith(openQuote) ? quoted + openQuote : quoted;
}
