const MAX_NAMED = 10;

/** A list of files or titles for a warning. */
export function namesOf(names: string[]): string {
  const named = names.slice(0, MAX_NAMED).map((name) => `"${name}"`);
  return named.join(', ') + (names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '');
}
