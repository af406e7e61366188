const LANGUAGES = 'de fr es it pt nl ca sv da nb fi pl cs hu ro tr ru uk el id'.split(' ');
const ENGLISH = 'january february march april may june july august september october november december'.split(' ');

let foreignNames: [name: string, month: number][] | undefined;

function fold(word: string): string {
  return word.normalize('NFD').replace(/\P{L}/gu, '').toLowerCase();
}

/** Both as a name stands alone and as it stands in a date, which differ in many languages. */
function loadForeignNames(): [string, number][] {
  const styles: Intl.DateTimeFormatOptions[] = [
    { month: 'long' },
    { month: 'short' },
    { month: 'long', day: 'numeric' },
  ];
  const formats = LANGUAGES.flatMap((language) =>
    styles.map((style) => new Intl.DateTimeFormat(language, { ...style, timeZone: 'UTC' })),
  );
  const names = formats.flatMap((format) =>
    ENGLISH.map((_, index): [string, number] => {
      const name = format.formatToParts(Date.UTC(2000, index, 15)).find((part) => part.type === 'month')?.value ?? '';
      return [fold(name.replace(/^(de |d\u2019)/, '')), index + 1];
    }),
  );
  return [...names, ['mrz', 3], ['maerz', 3], ['janner', 1]];
}

/** The month, from 1, that a name or its abbreviation stands for without doubt. */
export function monthOf(written: string): number | undefined {
  const word = /^[a-z]+$/i.test(written) ? written.toLowerCase() : fold(written);
  if (word.length < 3) return undefined;
  const english = ENGLISH.findIndex((name) => name.startsWith(word));
  if (english >= 0) return english + 1;
  foreignNames ??= loadForeignNames();
  const months = new Set(foreignNames.filter(([name]) => name.startsWith(word)).map(([, month]) => month));
  return months.size === 1 ? [...months][0] : undefined;
}
