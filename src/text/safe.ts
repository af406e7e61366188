// Bidirectional overrides go too: they can make a name or a line read as something else.
const UNSAFE = /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;

// biome-ignore lint/suspicious/noControlCharactersInRegex: it is there to remove them
const TERMINAL_CODE = /\x1b\[[\d;?]*[A-Za-z]/g;

/** A quick test, which nearly all text fails. */
const MAY_BE_UNSAFE = /[^\t\n -~\xa0-\u2029\u202f-\u2065\u206a-\ud7ff]/;
/** Any space that is not one plain space already. */
const ODD_SPACES = /[\t\n\u2028\u2029\xa0\u202f ]{2,}|[\t\n\u2028\u2029\xa0\u202f]/g;

/** Text that is safe on a terminal, with its line breaks. */
export function printable(text: string): string {
  if (!MAY_BE_UNSAFE.test(text)) return text;
  return text.toWellFormed().replace(/\r\n?/g, '\n').replace(TERMINAL_CODE, '').replace(UNSAFE, '');
}

export function oneLine(text: string): string {
  return printable(text).replace(ODD_SPACES, ' ').trim();
}

export function clip(text: string, maxChars: number): string {
  if (text.length <= maxChars) return text;
  const head = text.slice(0, maxChars - 1);
  // Joining makes a string of its own, which does not keep the whole text alive.
  return [(head.isWellFormed() ? head : head.slice(0, -1)).trimEnd(), '…'].join('');
}

/** Shorter secrets are ordinary words as often as not, and hiding those would garble titles. */
const MIN_SECRET_CHARS = 6;

export function hideSecrets(text: string, secrets: readonly string[]): string {
  if (secrets.length === 0) return text;
  return secrets.reduce(
    (rest, secret) => (secret.length < MIN_SECRET_CHARS ? rest : rest.replaceAll(secret, '…')),
    text,
  );
}

/** The same order in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
