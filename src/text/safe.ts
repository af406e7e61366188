// Bidirectional overrides go too: they can make a name or a line read as something else.
const UNSAFE = /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;

// biome-ignore lint/suspicious/noControlCharactersInRegex: it is there to remove them
const TERMINAL_CODE = /\x1b\[[\d;?]*[A-Za-z]/g;

/** Text that is safe on a terminal, with its line breaks. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/\r\n?/g, '\n').replace(TERMINAL_CODE, '').replace(UNSAFE, '');
}

export function oneLine(text: string): string {
  return printable(text)
    .replace(/[\t\n\u2028\u2029\xa0\u202f ]+/g, ' ')
    .trim();
}

export function clip(text: string, maxChars: number): string {
  if (text.length <= maxChars) return text;
  const head = text.slice(0, maxChars - 1);
  return `${(head.isWellFormed() ? head : head.slice(0, -1)).trimEnd()}…`;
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
